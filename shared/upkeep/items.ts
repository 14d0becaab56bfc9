import { grantKey, keyEpochKey, keyringKey, lastUseKey, principalKey, USERS } from '../accounts/keys.ts';
import type { Key, Row, Table } from '../aws/dynamo.ts';
import { changesOfShard } from '../books/changes/keys.ts';
import { bookKey, isbnKey } from '../books/keys.ts';
import { languageList, STATE, sortList, wordList } from '../books/lists/keys.ts';
import { idOfRow } from '../books/lists/listing-rows.ts';
import { TERMS } from '../books/lists/terms.ts';
import { CHAPTER_ORDER_PREFIX, chapterPartition } from '../chapters/keys.ts';
import { barcodeKey, copiesOf } from '../copies/keys.ts';
import { coversOf } from '../covers/keys.ts';
import { ALL_FILES, fileKey } from '../files/keys.ts';
import { manifestKey } from '../search/replica/keys.ts';
import { remarksList, shelfHeadKey, shelfList } from '../shelves/keys.ts';
import { CHORES } from '../tasks/keys.ts';
import { restoreKey } from './keys.ts';

// An item is either the truth, which a backup holds, or derived from it, which a check compares and a restore makes
// anew. Both belong to a subject: the one book, file, shelf or user that they are about.

/** In the order in which they are checked and restored. */
export const SUBJECT_KINDS = ['file', 'book', 'shelf', 'other', 'user'] as const;
export type SubjectKind = (typeof SUBJECT_KINDS)[number];

export type Item = Row<Record<string, unknown>>;

export interface Standing {
  kind: SubjectKind | 'catalogue';
  id: string;
  isTruth: boolean;
  /** What a report calls it. */
  noun: string;
}

type Classify = (item: Item) => Standing | undefined;

const headOf = ({ pk }: { pk: string }): string => pk.split('#', 1)[0] ?? '';
const tailOf = ({ pk }: Item): string => pk.slice(pk.indexOf('#') + 1);
const lower = (name: unknown): string => String(name).toLowerCase();

const standing =
  (isTruth: boolean) =>
  (kind: Standing['kind'], noun: string, idOf: (item: Item) => unknown = tailOf): Classify =>
  (item) => ({ kind, noun, isTruth, id: String(idOf(item)) });
const [truth, derived] = [standing(true), standing(false)];

const listingRow = derived('book', 'listing row', idOfRow);
const either =
  (test: (item: Item) => boolean, yes: Classify, no: Classify): Classify =>
  (item) =>
    (test(item) ? yes : no)(item);
const byHead = (...entries: [{ pk: string }, Classify][]): Map<string, Classify> =>
  new Map(entries.map(([key, classify]) => [headOf(key), classify]));
const whole = (noun: string): Classify => derived('catalogue', noun, () => '');
/** Such as a mounted resource may have stored. */
const other = truth('other', 'item', ({ pk }) => pk);

const KINDS: Partial<Record<Table, Map<string, Classify>>> = {
  catalog: byHead(
    [bookKey(''), either(({ sk }) => sk === bookKey('').sk, truth('book', 'book'), derived('book', 'former listing'))],
    ...[sortList(''), languageList(''), wordList(''), ...TERMS.map(({ name }) => ({ pk: name }))].map(
      (list): [{ pk: string }, Classify] => [list, listingRow],
    ),
    [isbnKey(''), derived('book', 'ISBN claim', ({ id }) => id)],
    [
      chapterPartition(''),
      either(({ sk }) => sk.startsWith(CHAPTER_ORDER_PREFIX), derived('book', 'chapter row'), truth('book', 'chapter')),
    ],
    [copiesOf(''), truth('book', 'copy')],
    [barcodeKey(''), derived('book', 'barcode claim', ({ bookId }) => bookId)],
    [coversOf(''), derived('book', 'cover row')],
    [fileKey(''), truth('file', 'file')],
    [ALL_FILES, derived('file', 'file row', ({ sk }) => sk)],
    [shelfList(''), truth('shelf', 'shelf entry')],
    [remarksList(''), truth('shelf', 'review or note')],
    [shelfHeadKey(''), derived('shelf', 'shelf count')],
    [STATE, whole('list state')],
    [CHORES, whole('chore')],
    [manifestKey, whole('search index')],
    [restoreKey, whole('restore')],
    [changesOfShard(0), () => undefined],
  ),
  users: byHead([USERS, truth('user', 'user', ({ sk }) => sk)]),
  sessions: byHead(
    [principalKey(''), derived('user', 'sign-in record')],
    [grantKey(''), derived('user', 'key grant', ({ username }) => lower(username))],
    [
      keyringKey(''),
      either(
        ({ pk }) => pk === keyEpochKey.pk,
        other,
        truth('user', 'keyring', ({ keys }) => lower((keys as { username: string }[] | undefined)?.[0]?.username)),
      ),
    ],
  ),
  usage: byHead([lastUseKey(''), other]),
};

/** `undefined` for what only the running of one deployment needs, such as tokens, tasks and change records. */
export function standingOf(table: Table, item: Item): Standing | undefined {
  return (KINDS[table]?.get(headOf(item)) ?? (table === 'catalog' ? other : undefined))?.(item);
}

export const keyOf = (table: Table, { pk, sk }: Pick<Key, 'pk' | 'sk'>): Key => ({ table, pk, sk });
export const identityOf = ({ table, pk, sk }: Key): string => `${table} ${pk} ${sk}`;
export const distinct = (keys: Key[]): Key[] => [...new Map(keys.map((key) => [identityOf(key), key])).values()];
