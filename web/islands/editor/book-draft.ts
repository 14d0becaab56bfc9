import { normalizeIsbn } from '../../../shared/books/isbn.ts';
import type { ErrorEntry } from '../../../shared/fault.ts';
import { ApiError } from '../../client/api-error.ts';
import { type Draft, type Row, textDocument, textDraft } from '../../forms/draft.ts';

/** How each member is written where there is only text. The server takes this from the members' declarations. */
type Forms = Record<string, 'text' | 'number' | 'list' | 'json'>;

export interface Members {
  forms: Forms;
  /** Those that are said anew in each translation. */
  worded: string[];
}

type Book = Record<string, unknown>;

/** The columns of each member that is a list of objects. */
const RECORDS: Record<string, string[]> = {
  series: ['name', 'number'],
  contributors: ['name', 'role'],
  identifiers: ['scheme', 'value'],
};

/** The members that are maps, and the column that holds the key. */
const KEYS: Record<string, string> = { custom: 'name', translations: 'language' };

export const ENTRY_KEYS = { ...KEYS, series: 'name' };

/** A member of another shape has no place in the form. A PUT that leaves it out keeps it. */
export const editable = ({ forms }: Members): string[] =>
  Object.keys(forms).filter((name) => forms[name] !== 'json' || name in RECORDS || name in KEYS);

export function draftOf(members: Members, book: Book): Draft {
  const converted = (name: string): Draft[string] => {
    const [value, columns] = [book[name], RECORDS[name]];
    if (columns) return ((value ?? []) as object[]).map((item) => textDraft(columns, item));
    if (name === 'custom')
      return Object.entries((value ?? {}) as Row).map(([key, text]) => ({ name: key, value: text }));
    if (name === 'translations')
      return Object.entries((value ?? {}) as Record<string, object>).map(([language, wording]) => ({
        language,
        ...textDraft(members.worded, wording),
      }));
    return members.forms[name] === 'list' ? ((value ?? []) as string[]).map((text) => ({ text })) : `${value ?? ''}`;
  };
  return Object.fromEntries([...editable(members), 'locale', 'translations'].map((name) => [name, converted(name)]));
}

/** A role is always filled in, so it does not make a row. */
const isFilled = ({ role: _role, ...row }: Row): boolean => Object.values(row).some((text) => text.trim());

/** Without blank rows, and with the ISBN as the API will store it. */
export function tidied(draft: Draft): Draft {
  const filled = Object.entries(draft).map(([name, value]) => [
    name,
    typeof value === 'string' ? value : value.filter(isFilled),
  ]);
  return { ...Object.fromEntries(filled), isbn: normalizeIsbn(`${draft.isbn}`) ?? draft.isbn };
}

const keysIn = (draft: Draft, name: string): string[] =>
  (draft[name] as Row[]).map((row) => row[KEYS[name] ?? ''] ?? '');

/** Two rows with one key would become one member, and the API would never know. */
function checkKeys(draft: Draft): void {
  const errors = Object.keys(KEYS).flatMap((name) =>
    keysIn(draft, name).flatMap((key, n, keys): ErrorEntry[] => {
      const code = !key.trim() ? 'field_mandatory' : keys.indexOf(key) < n ? 'already_exists' : undefined;
      return code ? [{ resource: 'Book', field: `${name}.${n}`, code }] : [];
    }),
  );
  if (errors.length > 0) throw new ApiError(422, { errors });
}

export function bookOf({ forms }: Members, draft: Draft): Book {
  checkKeys(draft);
  const converted = (name: string, value: Draft[string]): unknown => {
    // What is no whole number goes as text, which the API refuses at its field.
    if (typeof value === 'string')
      return forms[name] === 'number' && /^-?\d+$/.test(value.trim()) ? Number(value) : value.trim() ? value : null;
    if (value.length === 0) return null;
    if (name === 'custom') return Object.fromEntries(value.map((row) => [row.name, row.value]));
    if (name === 'translations')
      return Object.fromEntries(value.map(({ language, ...wording }) => [language, textDocument(wording)]));
    return value.map((row) => (name in RECORDS ? textDocument(row) : row.text));
  };
  return Object.fromEntries(Object.entries(draft).map(([name, value]) => [name, converted(name, value)]));
}

/** The API names an entry of a map by its key, and the form by its row. */
export function atRows(draft: Draft, error: unknown): unknown {
  if (!(error instanceof ApiError)) return error;
  const fieldOf = ({ field = '', code }: ErrorEntry): string => {
    const [, name = '', rest = ''] = /^(custom|translations)\.(.*)$/s.exec(field) ?? [];
    if (!name) return field;
    const [key, column] = name === 'custom' ? [rest, code === 'field_too_long' ? 'value' : ''] : rest.split('.');
    const isIt = (one: string): boolean =>
      one === key || (name === 'translations' && one.toLowerCase() === key?.toLowerCase());
    const row = keysIn(draft, name).findLastIndex(isIt);
    return row < 0 ? name : [name, `${row}`, column].filter(Boolean).join('.');
  };
  const errors = error.errors.map((entry) => ({ ...entry, field: fieldOf(entry) }));
  return Object.assign(error, { errors });
}
