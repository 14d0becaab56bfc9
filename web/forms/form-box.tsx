import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useReady } from '../client/hooks.ts';
import { useView } from '../parts/view.ts';
import type { Phrase } from '../phrases/say.ts';
import { Conflict } from './conflict.tsx';
import { Problem } from './problem.tsx';
import { GONE, SAVED_EARLIER } from './saver.ts';
import type { Form } from './use-form.ts';

interface Props {
  form: Form;
  /** What the form is, for a screen reader. */
  label: string;
  submit?: string;
  /** Beside the button that sends it. */
  actions?: ComponentChildren;
  /** What to say once someone else has deleted the thing. */
  gone?: Phrase;
  /** Said in place of "Saved.", where that would not be the whole truth. */
  partly?: Phrase;
  /** Whether an error leaves the focus where it is, as it must while someone is scanning. */
  isAside?: boolean;
  children: ComponentChildren;
}

/** Nothing can be typed before the script has taken over, so nothing typed is lost to it, or sent in a URL. */
export function FormBox({ form, label, submit, actions, gone = 'gone', partly, isAside, children }: Props): VNode {
  const { say } = useView();
  const { error, differences, busy, saved } = form;
  const box = useRef<HTMLFormElement>(null);
  const [isAtField, setAtField] = useState(false);
  useEffect(() => {
    const first = box.current?.querySelector<HTMLElement>('[aria-invalid=true], [data-invalid]');
    if (!isAside) first?.focus();
    setAtField(!!first);
  }, [error]);
  const send = (event: Event): void => {
    event.preventDefault();
    void form.submit();
  };
  const phrases: Partial<Record<number, Phrase>> = { [GONE]: gone, [SAVED_EARLIER]: 'savedEarlier' };
  const phrase = form.isUncertain ? 'uncertain' : error && (phrases[error.status] ?? (isAtField && 'checkFields'));
  return (
    <form class="form" aria-label={label} ref={box} onSubmit={send}>
      <fieldset class="whole" disabled={!useReady()}>
        {form.discard && (
          <p class="notice" role="status">
            {say('restored')}{' '}
            <button type="button" onClick={form.discard}>
              {say('discard')}
            </button>
          </p>
        )}
        {differences.length > 0 && <Conflict key={JSON.stringify(differences)} form={form} />}
        {children}
        <div class="send">
          {phrase ? (
            <p class="notice bad" role="alert">
              {say(phrase)}
            </p>
          ) : (
            <Problem error={error} />
          )}
          <button type="submit" class="primary" aria-disabled={busy}>
            {submit ?? say('save')}
          </button>
          {actions}
          <span class={partly ? undefined : 'saved'} role="status">
            {busy ? say('saving') : saved && say(partly ?? 'saved')}
          </span>
        </div>
      </fieldset>
    </form>
  );
}
