import { isDeepStrictEqual } from 'node:util';
import type { Row } from '../aws/dynamo.ts';
import { rowKey } from '../aws/keys.ts';
import { getItem, getItems } from '../aws/reads.ts';
import { LostRace, retryRaces } from '../aws/retry.ts';
import { PRESENT, transact, unchanged, type Write } from '../aws/writes.ts';
import type { Book } from '../books/book.ts';
import { getBook } from '../books/book-items.ts';
import { bookKey } from '../books/keys.ts';
import { inGroupsOf } from '../concurrency.ts';
import { type Conditions, checkConditions } from '../conditions.ts';
import { found } from '../fault.ts';
import { newRevision } from '../ids.ts';
import { timestamp } from '../time.ts';
import { pick } from '../validation.ts';
import { remarksList, shelfList } from './keys.ts';
import type { Entry, ShelvedBook, Shelving } from './shelf-entry.ts';
import { MARKS, REMARKS, shelvedValidator, shelvingOf } from './shelf-entry.ts';
import { getShelfHead, grow, shrink } from './shelf-head.ts';

// An entry holds nothing of its book, so editing or deleting a book never touches a shelf. Listing joins the two.

/** The entries with their reviews and notes. Each is written with its entry's `rev`, and a pair that differs is torn. */
export async function withRemarks(userId: string, entries: Row<Entry>[]): Promise<Row<Entry>[]> {
  const remarked = entries.filter(({ hasRemarks }) => hasRemarks);
  const items: (Entry | undefined)[] = [];
  // A few at a time, so that the ceiling on a request's reads is met between them.
  for (const group of inGroupsOf(50, remarked))
    items.push(...(await getItems<Entry>(group.map(({ sk }) => rowKey(remarksList(userId), sk)))));
  if (remarked.some(({ rev }, n) => items[n]?.rev !== rev)) throw new LostRace();
  const byEntry = new Map(remarked.map((entry, n) => [entry, items[n] && pick(items[n], REMARKS)]));
  return entries.map((entry) => ({ ...entry, ...byEntry.get(entry) }));
}

function read(userId: string, bookId: string): Promise<{ book: Book; entry?: Entry }> {
  return retryRaces(async () => {
    const book = found(await getBook(bookId));
    const entry = await getItem<Entry>(rowKey(shelfList(userId), bookId));
    return { book, entry: entry && (await withRemarks(userId, [entry]))[0] };
  });
}

export async function getShelved(userId: string, bookId: string): Promise<ShelvedBook> {
  const { book, entry } = await read(userId, bookId);
  return { book, entry: found(entry) };
}

/** Each entry takes up to two writes. */
export function removeEntries(userId: string, entries: Row<Entry>[], also: Write[] = []): Promise<void> {
  const removals = entries.flatMap((entry): Write[] => [
    { key: rowKey(shelfList(userId), entry.sk), remove: true, expect: unchanged(entry) },
    ...(entry.hasRemarks ? [{ key: rowKey(remarksList(userId), entry.sk), remove: true as const }] : []),
  ]);
  return transact([...also, ...removals, shrink(userId, entries.length)]);
}

/** Sets a shelf entry to what `change` makes of the present one. With a new one, it gives how many the index lacks. */
export function shelve(
  userId: string,
  bookId: string,
  conditions: Conditions,
  change: (current: Shelving | undefined) => Shelving,
): Promise<ShelvedBook & { created: boolean; unindexed: number }> {
  return retryRaces(async () => {
    const { book, entry: current } = await read(userId, bookId);
    checkConditions(conditions, current && shelvedValidator({ book, entry: current }));
    const shelving = shelvingOf(change(current && shelvingOf(current)));
    if (current && isDeepStrictEqual(shelvingOf(current), shelving) && !conditions.match)
      return { book, entry: current, created: false, unindexed: 0 };
    const [rev, remarks] = [newRevision(), pick(shelving, REMARKS)];
    const hasRemarks = Object.keys(remarks).length > 0 || undefined;
    const entry = {
      ...pick(shelving, MARKS),
      rev,
      hasRemarks,
      addedAt: current?.addedAt ?? timestamp(),
      updatedAt: timestamp(),
    };
    const writes: Write[] = [{ key: rowKey(shelfList(userId), bookId), put: entry, expect: unchanged(current) }];
    const key = rowKey(remarksList(userId), bookId);
    if (hasRemarks) writes.push({ key, put: { ...remarks, rev } });
    else if (current?.hasRemarks) writes.push({ key, remove: true });
    const head = current ? undefined : await getShelfHead(userId);
    // A shelf looks for each deletion only once, so no entry may come after its book's.
    if (!current) writes.push({ key: bookKey(bookId), expect: PRESENT }, await grow(userId, head));
    await transact(writes);
    return {
      book,
      entry: { ...entry, ...remarks },
      created: !current,
      unindexed: head ? (head.unindexed ?? 0) + 1 : 0,
    };
  });
}

export function unshelve(userId: string, bookId: string, conditions: Conditions): Promise<void> {
  return retryRaces(async () => {
    const shelved = await getShelved(userId, bookId);
    checkConditions(conditions, shelvedValidator(shelved));
    await removeEntries(userId, [{ ...shelved.entry, ...rowKey(shelfList(userId), bookId) }]);
  });
}
