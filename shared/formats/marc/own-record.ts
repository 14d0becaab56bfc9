import { invertedParts, naturalName } from '../../text/names.ts';
import { compact, isRecord } from '../../validation.ts';
import { type Fields, fieldsByTag, type MarcField, type MarcRecord, textIn, textsIn } from './marc-record.ts';

// A record that Shelfstack has written has no punctuation of a cataloguer's, and so is read exactly as it stands.

export const OWN_MARK = 'Shelfstack';
/** Begins the staff note of an 852 that has its copy's id. */
export const COPY_MARK = 'Shelfstack copy ';
/** Begins a note before it, which has as JSON the details that their own subfields do not give exactly. */
export const EXACT_MARK = 'Shelfstack exactly ';

export const RELATORS = {
  author: 'aut',
  editor: 'edt',
  translator: 'trl',
  illustrator: 'ill',
  narrator: 'nrt',
  other: 'ctb',
};

/** Another system that has taken such a record in will have changed its number, or its form of cataloguing. */
export function isOwnRecord({ leader, fields }: MarcRecord): boolean {
  const [id, source] = fields;
  return (
    source?.tag === '003' &&
    source.head === OWN_MARK &&
    /^0[0-9A-Z]{25}$/.test(id?.head ?? '') &&
    leader[18] === 'c' &&
    leader[5] !== 'd'
  );
}

const ifAny = <T>(values: T[]): T[] | undefined => (values.length > 0 ? values : undefined);
const numberIn = (text: string | undefined): number | undefined => (text ? Number.parseInt(text, 10) : undefined);

function nameIn(field: MarcField): string {
  const written = textIn(field, 'a') ?? '';
  const parts = field.tag.endsWith('00') && field.head[0] === '1' ? invertedParts(written) : undefined;
  return parts ? naturalName({ ...parts, suffix: textIn(field, 'c') }) : written;
}

/** The lines of a description are numbered upwards. In any other order, each step up could stand for 100,000 of them. */
export function hasLinesInOrder(record: MarcRecord): boolean {
  const numbers = fieldsByTag(record)('520').flatMap((field) => numberIn(textIn(field, '8')) || []);
  return numbers.every((number, n) => number >= (numbers[n - 1] ?? 1));
}

/** Each 520 is a line, or a piece of a long one; its $8 has the line's number. */
function descriptionIn(fields: MarcField[]): string | undefined {
  let line = 1;
  const pieces = fields.map((field) => {
    const before = line;
    line = Math.min(numberIn(textIn(field, '8')) || line, 100_000);
    return '\n'.repeat(Math.max(0, line - before)) + (textIn(field, 'a') ?? '');
  });
  return ifAny(pieces)?.join('');
}

function identifierIn(field: MarcField): object[] {
  const value = textIn(field, 'a') ?? '';
  if (field.tag === '035') return [{ scheme: 'oclc', value: value.replace('(OCoLC)', '') }];
  const scheme = { '010': 'lccn', '020': 'isbn', '022': 'issn', '024': textIn(field, '2') }[field.tag];
  return scheme ? [{ scheme, value: scheme === 'lccn' ? value.trim() : value }] : [];
}

function objectIn(json: string): object {
  try {
    const members: unknown = JSON.parse(json);
    return isRecord(members) ? members : {};
  } catch {
    return {};
  }
}

export function copyIn(field: MarcField): Record<string, unknown> {
  const notes = textsIn(field, 'x');
  const last = (mark: string): string | undefined =>
    notes.at(-1)?.startsWith(mark) ? notes.pop()?.slice(mark.length) : undefined;
  const id = last(COPY_MARK);
  const exact = objectIn(last(EXACT_MARK) ?? '{}');
  const [barcode, callNumber, location] = ['p', 'h', 'b'].map((code) => textIn(field, code));
  return compact({ barcode, callNumber, location, note: ifAny(notes)?.join('\n'), ...exact, id });
}

/** The members that the standard fields give. */
export function standardMembers(record: MarcRecord): Record<string, unknown> {
  const fields = fieldsByTag(record);
  const first = (tag: string, code: string): string | undefined => textIn(fields(tag)[0], code);
  const people = record.fields
    .filter(({ tag }) => /^[17][01]0$/.test(tag))
    .map((field) => ({
      name: nameIn(field),
      role: Object.entries(RELATORS).find(([, code]) => code === textIn(field, '4'))?.[0],
    }));
  return compact({
    title: first('245', 'a'),
    subtitle: first('245', 'b'),
    volume: first('245', 'n'),
    authors: ifAny(people.filter(({ role }) => role === 'author').map(({ name }) => name)),
    contributors: ifAny(people.filter(({ role }) => role !== 'author')),
    isbn: first('020', 'a'),
    identifiers: ifAny(record.fields.filter((field) => field !== fields('020')[0]).flatMap(identifierIn)),
    language: first('041', 'a'),
    edition: first('250', 'a'),
    publisher: first('264', 'b'),
    year: numberIn(first('264', 'c')),
    pages: numberIn(first('300', 'a')),
    format: first('340', 'a'),
    series: ifAny(fields('490').map((field) => compact({ name: textIn(field, 'a'), number: textIn(field, 'v') }))),
    description: descriptionIn(fields('520')),
    subjects: ifAny(fields('650').map((field) => textsIn(field, 'ax').join(' -- '))),
  });
}

/** 887, the field for what is not MARC, has as JSON the members that the others do not give exactly. */
function otherMembers(fields: Fields): object {
  const pieces = fields('887').filter((field) => textIn(field, '2') === OWN_MARK);
  return objectIn(pieces.map((field) => textIn(field, 'a')).join(''));
}

export function ownBook(record: MarcRecord): Record<string, unknown> {
  const fields = fieldsByTag(record);
  return {
    ...standardMembers(record),
    ...otherMembers(fields),
    id: fields('001')[0]?.head,
    copies: fields('852').map(copyIn),
  };
}
