import { fold } from '../../text/fold.ts';
import { withRunsCut } from '../../text/marks.ts';
import { NAME_SUFFIX } from '../../text/name-suffix.ts';
import { invertedParts, naturalName } from '../../text/names.ts';
import { type Fields, type MarcField, textIn, textsIn } from './marc-record.ts';
import { trimmed } from './punctuation.ts';

interface Named {
  literal: string;
  fileAs?: string;
  role: string[];
  /** The part of someone whose role the importer does not know. */
  otherwise?: 'author';
}

/** Those who made, sold or owned the thing rather than the work. */
const HANDLERS =
  /^(pbl|prt|dst|bsl|bnd|fmo|dnr|own|publisher|printer|distributor|bookseller|binder|former owner|donor|owner)$/i;

/** Folded. `by` is no role, but ends that of the people before. */
const ROLE_WORDS = Object.entries({
  editor: 'edit|ed\\.|eds\\.|hrsg|herausg|compil|red\\.|a cura|sous la dir|select|zhu bian\\b',
  translator: 'transl|tr\\.|trad|ubers|ubertr|vertaa?l|overs|tl\\.|tlum|przel|suoment|perev|пер\\.|перев|yi\\b',
  illustrator: 'ill\\.|illus|ilustr|pictures|drawings',
  narrator: 'read by|narrat|lu par|gelesen',
  other:
    'introd|foreword|pref|afterword|notes|retold|adapt|abridg|photo|nachwort|vorwort|einleit|avant-propos|prolog|comment|bibliog|chronolog|apprec|contrib|simplif|dramati[sz]',
});
const ROLE_WORD = new RegExp(`(?<![a-zа-я])(?:${ROLE_WORDS.map(([, words]) => `(${words})`).join('|')})`, 'g');

const plain = (text: string): string => (/[^ -~]/.test(text) ? fold(withRunsCut(text)) : text.toLowerCase());

/** Older records give no roles. The title page's statement has them in words: "A ; translated by B". */
function roleInStatement(statement: string, family: string): string {
  if (!statement) return 'author';
  const segment = statement.split(';').find((one) => one.includes(family));
  if (segment === undefined)
    return /et al|and others/.test(statement.split(';', 1)[0] ?? '') ? roleInStatement(statement, '') : 'other';
  const at = family ? segment.indexOf(family) : segment.length;
  const words = [...segment.matchAll(ROLE_WORD)];
  const roleOf = (word: RegExpExecArray): string => ROLE_WORDS[word.slice(1).findIndex(Boolean)]?.[0] ?? 'other';
  // "Edited with an introduction by A, notes by B": A's is the first role since the last "by" that led to someone else.
  const before = words.filter(({ index }) => index < at);
  const since = [...segment.slice(0, before.at(-1)?.index ?? 0).matchAll(/\b(by|par|von) /g)].at(-1)?.index ?? -1;
  const word =
    before.find(({ index }) => index > since) ??
    (before.length > 0 ? undefined : words.find(({ index }) => !/\bby /.test(segment.slice(index))));
  return word ? roleOf(word) : 'author';
}

function personIn(field: MarcField): { literal: string; fileAs?: string; family: string } {
  const written = trimmed(textIn(field, 'a'));
  const titles = textsIn(field, 'c').map(trimmed);
  const parts = field.head[0] === '0' ? undefined : invertedParts(written);
  if (!parts) {
    const literal = [
      [written, ...textsIn(field, 'b').map(trimmed)].join(' '),
      ...titles.filter((one) => !one.startsWith('(')),
    ];
    return { literal: literal.join(', '), family: written.split(' ').at(-1) ?? '' };
  }
  const suffix = parts.suffix ?? titles.find((title) => NAME_SUFFIX.test(title));
  return {
    literal: naturalName({ ...parts, suffix }),
    fileAs: `${parts.family}, ${parts.given}`,
    family: parts.family,
  };
}

function bodyIn(field: MarcField): string {
  const units = textsIn(field, field.tag.endsWith('11') ? 'ae' : 'ab').map(trimmed);
  return units.map((unit, n) => (unit.endsWith('.') || n === units.length - 1 ? unit : `${unit}.`)).join(' ');
}

/** From 100, 110 and 111, and from 700, 710 and 711, apart from those that name a work or are about one copy. */
export function peopleIn(fields: Fields): Named[] {
  let statement: string | undefined;
  const people: Named[] = [];
  const named = new Set<string>();
  for (const tag of ['100', '110', '111', '700', '710', '711']) {
    for (const field of fields(tag)) {
      const isMain = tag.startsWith('1');
      if (!isMain && textsIn(field, 't5').length > 0) continue;
      const said = textsIn(field, tag.endsWith('11') ? 'j4' : 'e4').map((role) =>
        trimmed(role.slice(role.lastIndexOf('/') + 1)),
      );
      const role = said.filter((one) => one && !HANDLERS.test(one));
      const { family, ...name } = tag.endsWith('00') ? personIn(field) : { literal: bodyIn(field), family: undefined };
      const isAgain = role.length === 0 && named.has(name.literal);
      if (!name.literal || isAgain || (said.length > 0 && role.length === 0)) continue;
      statement ??= plain(textsIn(fields('245')[0], 'c').join(' ; ').slice(0, 2000));
      if (role.length === 0)
        role.push(isMain ? 'author' : family ? roleInStatement(statement, plain(family)) : 'other');
      named.add(name.literal);
      people.push({ ...name, role, otherwise: isMain ? 'author' : undefined });
    }
  }
  return people;
}
