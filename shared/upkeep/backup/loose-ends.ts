import { USERS } from '../../accounts/keys.ts';
import type { User } from '../../accounts/user.ts';
import type { Key } from '../../aws/dynamo.ts';
import { rowKey } from '../../aws/keys.ts';
import { pagesOf, type Range, READ_TOGETHER } from '../../aws/reads.ts';
import type { BookItem } from '../../books/book-items.ts';
import { changesBetween } from '../../books/changes/feed.ts';
import { bookKey } from '../../books/keys.ts';
import { landedHead } from '../../books/lists/catalog-state.ts';
import type { Piece } from '../../chapters/chapter-store.ts';
import { byChapter, textOfChapters } from '../../chapters/upkeep.ts';
import { inGroupsOf, mapConcurrently } from '../../concurrency.ts';
import { copiesOf } from '../../copies/keys.ts';
import { remarksList, shelfList } from '../../shelves/keys.ts';
import type { Entry } from '../../shelves/shelf-entry.ts';
import { type Item, keyOf } from '../items.ts';
import { refreshEach } from '../scan.ts';
import type { Snapshot } from '../snapshot.ts';

// A scan sees each item at another moment. What has lost its book or its user meanwhile, a restore leaves out. What
// cannot be true together is found here, and is read again at one moment.

/** The longest chapter has six. */
const MOST_PIECES = 8;

export async function readAgain(snapshot: Snapshot, range: Range): Promise<void> {
  const gone = new Set(snapshot.range(range).map(({ sk }) => sk));
  for await (const rows of pagesOf<Item>(range, 1000)) {
    snapshot.atomically(() => {
      for (const row of rows) snapshot.set(keyOf(range.table, row), row);
    });
    for (const { sk } of rows) gone.delete(sk);
  }
  for (const sk of gone) snapshot.set(rowKey(range, sk), undefined);
}

/** A book that was deleted after the scan had passed it would otherwise stay, with only some of its chapters. */
export async function followChanges(snapshot: Snapshot, since: number[]): Promise<void> {
  const ids = new Set((await changesBetween(since, await landedHead())).map(({ id }) => id));
  for (const group of inGroupsOf(1000, [...ids])) {
    await refreshEach(snapshot, group.map(bookKey));
    await mapConcurrently(group, 8, async (id) => {
      if (!snapshot.get<BookItem>(bookKey(id))?.dependents && snapshot.keysOf('book', id).length <= 1) return;
      for (const range of [textOfChapters(id), copiesOf(id)]) await readAgain(snapshot, range);
    });
  }
}

/** `value` is an SQL expression over `json`. */
function sharing(snapshot: Snapshot, prefix: string, value: string): Key[][] {
  const sql = `SELECT json_group_array(json_object('table', "table", 'pk', pk, 'sk', sk)) AS keys FROM items
    WHERE "table" = 'catalog' AND pk GLOB ? GROUP BY ${value} HAVING ${value} NOT NULL AND count(*) > 1`;
  return snapshot
    .all<{ keys: string }>(sql, `${prefix}*`)
    .flatMap(({ keys }) => inGroupsOf<Key>(READ_TOGETHER, JSON.parse(keys)));
}

function* tornChapters(snapshot: Snapshot): Generator<Key[]> {
  for (const ids of snapshot.subjects('book', 1000))
    for (const pieces of ids.flatMap((id) => byChapter(snapshot.range<Piece>(textOfChapters(id))))) {
      const [first] = pieces;
      if (!first || (pieces.length === first.pieces && pieces.every(({ rev }) => rev === first.rev))) continue;
      yield Array.from({ length: MOST_PIECES }, (_, n) =>
        keyOf('catalog', { ...first, sk: first.sk.replace(/\d+$/, `${n}`) }),
      );
    }
}

function* tornRemarks(snapshot: Snapshot): Generator<Key[]> {
  for (const [id = ''] of snapshot.subjects('shelf', 1))
    for (const entry of snapshot.range<Entry>(shelfList(id))) {
      const key = rowKey(remarksList(id), entry.sk);
      if (entry.hasRemarks && snapshot.get<Entry>(key)?.rev !== entry.rev) yield [keyOf('catalog', entry), key];
    }
}

/** Groups of items that disagree, by what is wrong with them. */
export function looseEnds(snapshot: Snapshot): Record<string, Key[][]> {
  const isbn = `iif(json_valid(json ->> '$.doc.S'), json ->> '$.doc.S' ->> '$.isbn', NULL)`;
  return {
    'two books have one ISBN': sharing(snapshot, bookKey('').pk, isbn),
    'two copies have one barcode': sharing(snapshot, copiesOf('').pk, `json ->> '$.barcode.S'`),
    'a chapter has lost some of its text': [...tornChapters(snapshot)],
    'a review or note is out of step with its entry': [...tornRemarks(snapshot)],
  };
}

/** The role can pass from a user whom the scan has yet to reach to one whom it has passed. */
export const lacksAdmin = (snapshot: Snapshot): boolean =>
  !snapshot.range<User>(USERS).some(({ role }) => role === 'admin');
