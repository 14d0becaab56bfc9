import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useView } from '../parts/view.ts';
import { isSame, type Row, type Value } from './draft.ts';
import type { Difference } from './merge.ts';
import type { Form } from './use-form.ts';

function Shown({ value }: { value: Value }): VNode {
  const { say } = useView();
  const lineOf = ({ id: _id, ...cells }: Row): string => Object.values(cells).filter(Boolean).join(' · ');
  const lines = typeof value === 'string' ? [value] : value.map(lineOf);
  return (
    <span class="value" dir="auto">
      {lines.join('\n') || say('blank')}
    </span>
  );
}

/** Editing the field is a choice too, and what was typed stays on offer. */
function Clash({ form, name, mine, theirs }: Required<Difference> & { form: Form }): VNode {
  const { say } = useView();
  const [hasChosen, setChosen] = useState(false);
  const edited = useRef<Value>(undefined);
  const present = form.draft[name];
  if (!isSame(present, mine) && (!isSame(present, theirs) || !hasChosen)) edited.current = present;
  const versions = { mine, theirs, edited: edited.current };
  const current = (['edited', 'mine', 'theirs'] as const).find((whose) => isSame(versions[whose], present));
  const option = (whose: keyof typeof versions): VNode | false => {
    const value = versions[whose];
    const choose = (): void => {
      setChosen(true);
      form.set(name, value ?? '');
    };
    const checked = (hasChosen || edited.current !== undefined) && whose === current;
    return (
      value !== undefined && (
        <label class="version">
          <input type="radio" name={`${form.id}-${name}`} required checked={checked} onChange={choose} />{' '}
          <b>{say(whose)}</b> <Shown value={value} />
        </label>
      )
    );
  };
  return <>{(['mine', 'theirs', 'edited'] as const).map(option)}</>;
}

/** Both versions stay in view until a save succeeds, and the form cannot be sent before each clash has a choice. */
export function Conflict({ form }: { form: Form }): VNode {
  const { say } = useView();
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  return (
    <section class="conflict">
      <h2 tabIndex={-1} ref={heading}>
        {say('conflict')}
      </h2>
      <p>{say('conflictHint')}</p>
      {form.differences.map(({ name, theirs, mine }) => (
        <fieldset>
          <legend>{say.maybe(name) ?? name}</legend>
          {mine === undefined ? (
            <p class="version">
              <b>{say('theirs')}</b> <Shown value={theirs} />
            </p>
          ) : (
            <Clash form={form} name={name} mine={mine} theirs={theirs} />
          )}
        </fieldset>
      ))}
    </section>
  );
}
