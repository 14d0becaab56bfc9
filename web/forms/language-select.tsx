import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { useReady } from '../client/hooks.ts';
import { useView } from '../parts/view.ts';
import { languageName } from '../parts/wording.ts';

/** Those that are offered by name. Any other is typed as its tag. */
const LANGUAGES =
  'ar bg bn ca cs cy da de el en es et eu fa fi fr ga grc he hi hr hu id is it ja ko la lt lv nb nl pl pt ro ru sk sl sr sv sw ta th tr uk ur vi zh';
const ANOTHER = '?';

interface Props {
  /** What the label and the error refer to. */
  attributes: { id: string };
  value: string;
  onChange: (value: string) => void;
}

export function LanguageSelect({ attributes, value, onChange }: Props): VNode {
  const { say, language } = useView();
  const [isTyped, setTyped] = useState(false);
  // A browser may name and so order languages otherwise than the server, which therefore draws only the chosen one.
  const ready = useReady();
  const options = useMemo(
    () =>
      [...new Set([...(ready ? LANGUAGES.split(' ') : []), ...(value ? [value] : [])])]
        .map((tag) => ({ tag, name: languageName(tag, language) }))
        .sort((a, b) => a.name.localeCompare(b.name, language)),
    [ready, value],
  );
  useLayoutEffect(() => {
    if (isTyped) document.getElementById(attributes.id)?.focus();
  }, [isTyped]);
  if (isTyped)
    return (
      <>
        <input
          {...attributes}
          value={value}
          autocomplete="off"
          onInput={(event) => onChange(event.currentTarget.value)}
        />
        <small>{say('languageHint')}</small>
      </>
    );
  const choose = (tag: string): void => (tag === ANOTHER ? setTyped(true) : onChange(tag));
  return (
    <select {...attributes} value={value} onInput={(event) => choose(event.currentTarget.value)}>
      <option value="">–</option>
      {options.map(({ tag, name }) => (
        <option key={tag} value={tag}>
          {name}
        </option>
      ))}
      <option value={ANOTHER}>{say('anotherLanguage')}</option>
    </select>
  );
}
