import { getItem, getItems, getTogether, readRows } from '../aws/reads.ts';
import { backOff, LostRace } from '../aws/retry.ts';
import { MOST_WRITES, transact, unchanged, type Write } from '../aws/writes.ts';
import { dependOn } from '../books/dependents.ts';
import { bookKey } from '../books/keys.ts';
import { inGroupsOf, mapConcurrently } from '../concurrency.ts';
import { choreKey } from '../tasks/keys.ts';
import { LIST_CHORE, listKey, placeKey, placesOf } from './keys.ts';
import { type ReadingList, withoutBooks } from './reading-list.ts';

// A deleted book finds its lists by its places. A list can gain more books than a transaction holds, so a chore writes them.

/** The books that a list's last write has added and taken off. No write of the list starts while it has this chore. */
export interface ListChore {
  rev: string;
  added: string[];
  removed: string[];
}

/** Two writes for each, and the condition on the chore. */
const BOOKS_TOGETHER = MOST_WRITES / 2 - 1;

export async function missingAmong(bookIds: string[]): Promise<string[]> {
  const books = await getItems(bookIds.map(bookKey));
  return bookIds.filter((_, n) => !books[n]);
}

/** Every write is conditional on the chore, so that a slow finisher can never undo a later change of the list. */
async function writePlaces(id: string, chore: ListChore, list: ReadingList | undefined): Promise<void> {
  const stillDue: Write = { key: choreKey(LIST_CHORE, id), expect: unchanged(chore) };
  const forEach = async (bookIds: string[], writesOf: (bookId: string) => Write[]): Promise<void> => {
    for (const group of inGroupsOf(BOOKS_TOGETHER, bookIds)) await transact([stillDue, ...group.flatMap(writesOf)]);
  };
  const goneBefore = await missingAmong(chore.added);
  const present = chore.added.filter((bookId) => !goneBefore.includes(bookId));
  await forEach(present, (bookId) => [{ key: placeKey(bookId, id), put: {} }, dependOn(bookId, () => new LostRace())]);

  // A book can be deleted, and cleared of all that could be seen, while its place is landing.
  const gone = [...goneBefore, ...(await missingAmong(present))];
  await forEach([...chore.removed, ...gone], (bookId) => [{ key: placeKey(bookId, id), remove: true }]);
  const isStale = list?.bookIds.some((bookId) => gone.includes(bookId));
  await transact([
    { ...stillDue, remove: true },
    ...(list && isStale ? [{ key: listKey(id), put: withoutBooks(list, gone), expect: unchanged(list) }] : []),
  ]);
}

/** Gives whether the list is free of chores by the deadline. */
export async function finishListChore(id: string, deadline: number): Promise<boolean> {
  while (Date.now() < deadline) {
    const [chore, list] = (await getTogether([choreKey(LIST_CHORE, id), listKey(id)])) as [ListChore?, ReadingList?];
    try {
      if (chore) await writePlaces(id, chore, list);
      return true;
    } catch (error) {
      if (!(error instanceof LostRace)) throw error;
      await backOff(1);
    }
  }
  return false;
}

/** Takes a deleted book off some of its lists. */
export async function leaveLists(bookId: string, most: number): Promise<Write[]> {
  const { rows } = await readRows(placesOf(bookId), Math.floor(most / 2));
  const writes = await mapConcurrently(rows, 8, async ({ sk: id }): Promise<Write[]> => {
    const list = await getItem<ReadingList>(listKey(id));
    const removal: Write = { key: placeKey(bookId, id), remove: true };
    if (!list?.bookIds.includes(bookId)) return [removal];
    return [removal, { key: listKey(id), put: withoutBooks(list, [bookId]), expect: unchanged(list) }];
  });
  return writes.flat();
}
