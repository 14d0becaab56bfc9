import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { isTransient } from '../aws/retry.ts';
import { getObject } from '../aws/s3/get-object.ts';
import { PRESENT, transact } from '../aws/writes.ts';
import { backlogOf, changesBetween, LostChanges } from '../books/changes/feed.ts';
import { SUMMARY_LAYOUT, type Summary } from '../books/summary.ts';
import { log, loggable } from '../log.ts';
import { newIndexObject, shelfHeadKey } from './keys.ts';
import type { ShelfHead } from './shelf-head.ts';

// Sorting a shelf takes a summary of every book on it, which would be a read unit each. So a large shelf keeps them in
// one object, its index, with the place in the changes that they are true of. It is only a cache: a read fetches the
// books that have changed since, or are not in it, and without it fetches them all.

/** By book. One that is gone has `undefined`. */
export type Summaries = Map<string, Summary | undefined>;

interface Stored {
  layout: string;
  seen: number[];
  books: [id: string, summary: Summary | null][];
}

/** An index is stored anew once a read had to spend this many units beyond it. */
export const INDEX_SLACK = 400;
/** A read unit holds about as many change records. */
const CHANGES_A_UNIT = 40;
/** Beyond this many changes for each entry, they are not worth going through. */
export const MOST_CHANGES_AN_ENTRY = 10;
const MOST_BYTES = 64 * 1024 * 1024;

async function load(object: string): Promise<Stored | undefined> {
  try {
    const bytes = await getObject(object);
    const stored: Stored | undefined = bytes && JSON.parse((await promisify(gunzip)(bytes)).toString());
    return stored?.layout === SUMMARY_LAYOUT ? stored : undefined;
  } catch (error) {
    if (isTransient(error)) throw error;
    // S3 says "access denied" of one that has expired, since this function may not list the bucket.
    log().info("A shelf's index is made anew", loggable(error));
    return undefined;
  }
}

/** The summaries of the index that are still true at `head`, and roughly the units that it took to tell. */
export async function stillIndexed(shelf: ShelfHead, head: number[]): Promise<{ known: Summaries; units: number }> {
  const stored = shelf.index ? await load(shelf.index) : undefined;
  const backlog = stored ? backlogOf(stored, head) : 0;
  if (!stored || backlog > shelf.entries * MOST_CHANGES_AN_ENTRY) return { known: new Map(), units: 0 };
  const known: Summaries = new Map(stored.books.map(([id, summary]) => [id, summary ?? undefined]));
  try {
    for (const { id } of await changesBetween(stored.seen, head)) known.delete(id);
  } catch (error) {
    if (!(error instanceof LostChanges)) throw error;
    known.clear();
  }
  return { known, units: backlog / CHANGES_A_UNIT };
}

/** The object is named in the table, so that a table which is restored never finds an index from its future. */
export async function storeIndex(userId: string, summaries: Summaries, seen: number[]): Promise<void> {
  const books = [...summaries].map(([id, summary]): Stored['books'][0] => [id, summary ?? null]);
  const json = Buffer.from(JSON.stringify({ layout: SUMMARY_LAYOUT, seen, books } satisfies Stored));
  if (json.length > MOST_BYTES) return;
  const index = newIndexObject(userId);
  await (await import('../aws/s3/bucket.ts')).putObject(index, await promisify(gzip)(json, { level: 1 }));
  await transact([{ key: shelfHeadKey(userId), set: { index, unindexed: 0 }, expect: PRESENT }]);
}
