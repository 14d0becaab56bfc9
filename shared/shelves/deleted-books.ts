import type { Row } from '../aws/dynamo.ts';
import { rowKey } from '../aws/keys.ts';
import { getTogether } from '../aws/reads.ts';
import { retryRaces } from '../aws/retry.ts';
import { absent, MOST_WRITES, transact, type Write } from '../aws/writes.ts';
import { backlogOf, changesBetween, LostChanges } from '../books/changes/feed.ts';
import { bookKey } from '../books/keys.ts';
import { inGroupsOf, mapConcurrently } from '../concurrency.ts';
import { attemptChore } from '../tasks/chores.ts';
import { shelfHeadKey, shelfList } from './keys.ts';
import type { Entry } from './shelf-entry.ts';
import { getShelfHead, type Place, placeOf, type ShelfHead } from './shelf-head.ts';
import { MOST_CHANGES_AN_ENTRY } from './shelf-index.ts';
import { removeEntries } from './shelving.ts';

// Deleting a book touches no shelf, since it may be on a million. A shelf looks up what has been deleted since it last
// did so, and takes those books off itself. Its count is then the number of its entries.

/** Beyond this, reading the whole shelf with its index costs less. */
const mostDeletions = (entries: number): number => Math.max(25, entries / 100);
/** A shelf's place is moved up after this many changes, so that the next deletion is not far to seek. */
const MOST_BACKLOG = 2000;
const ENTRIES_A_TRANSACTION = Math.floor(MOST_WRITES / 3);
const MOST_TRANSACTIONS = 30;

const deletionsSince = (swept: Place, now: Place): number => backlogOf({ seen: swept.deletions }, now.deletions);

export function isUnswept({ swept }: ShelfHead, now: Place): boolean {
  return !swept || deletionsSince(swept, now) > 0 || backlogOf({ seen: swept.head }, now.head) > MOST_BACKLOG;
}

/** Takes off entries whose books are gone. Gives whether those were few enough for one request. */
export async function removeStale(userId: string, stale: Row<Entry>[]): Promise<boolean> {
  // An import can bring a book back under its old id.
  const stillGone = ({ sk }: Row<Entry>): Write => ({ key: bookKey(sk), expect: absent() });
  const groups = inGroupsOf(ENTRIES_A_TRANSACTION, stale);
  for (const group of groups.slice(0, MOST_TRANSACTIONS)) await removeEntries(userId, group, group.map(stillGone));
  return groups.length <= MOST_TRANSACTIONS;
}

/** With any other number of entries than was seen, one may have been landing unseen. */
export function markSwept(userId: string, now: Place, entries: number): Promise<void> {
  const expect = { expression: 'entries = :entries', values: { ':entries': entries } };
  return transact([{ key: shelfHeadKey(userId), set: { swept: placeOf(now) }, expect }]);
}

/** The books deleted between two places, or `undefined` if a shelf of this size had better be read whole. */
export async function deletedSince(swept: Place, now: Place, entries: number): Promise<string[] | undefined> {
  const seen = now.head.map((last, n) => (swept.deletions[n] === now.deletions[n] ? last : (swept.head[n] ?? 0)));
  const mostChanges = Math.max(MOST_BACKLOG, entries * MOST_CHANGES_AN_ENTRY);
  if (deletionsSince(swept, now) > mostDeletions(entries) || backlogOf({ seen }, now.head) > mostChanges)
    return undefined;
  try {
    return [...new Set((await changesBetween(seen, now.head)).filter(({ isGone }) => isGone).map(({ id }) => id))];
  } catch (error) {
    if (error instanceof LostChanges) return undefined;
    throw error;
  }
}

/** An entry or a deletion that is still landing is waited for, since it will not be looked for again. */
async function staleAmong(userId: string, bookIds: string[]): Promise<Row<Entry>[]> {
  const groups = await mapConcurrently(inGroupsOf(50, bookIds), 4, async (ids) => {
    const entries = (await getTogether<Entry>(ids.map((id) => rowKey(shelfList(userId), id)))).filter((it) => !!it);
    const books = entries.length > 0 ? await getTogether(entries.map(({ sk }) => bookKey(sk))) : [];
    return entries.filter((_, n) => !books[n]);
  });
  return groups.flat();
}

/** The number of books on a shelf, or `undefined` if only reading all of it can tell. */
export async function countShelf(userId: string, shelf: ShelfHead, now: Place): Promise<number | undefined> {
  if (!isUnswept(shelf, now)) return shelf.entries;
  const deleted = shelf.swept && (await deletedSince(shelf.swept, now, shelf.entries));
  if (!deleted) return undefined;
  await retryRaces(async () => removeStale(userId, await staleAmong(userId, deleted)));
  const { entries = 0 } = (await getShelfHead(userId)) ?? {};
  await attemptChore(() => markSwept(userId, now, entries));
  return entries;
}
