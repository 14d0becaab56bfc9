import { setTimeout as sleep } from 'node:timers/promises';
import { queryRows } from '../../aws/reads.ts';
import { retryRaces } from '../../aws/retry.ts';
import { mapConcurrently } from '../../concurrency.ts';
import type { Writer } from '../../rooms/writer.ts';
import { type Job, writerOf } from '../../tasks/job.ts';
import { SECOND } from '../../time.ts';
import { getStoredBook } from '../book-items.ts';
import { commitBook } from '../writing/book-store.ts';
import {
  changeLists,
  type ListState,
  needsReindex,
  readCatalogState,
  sameLists,
  wantedLists,
} from './catalog-state.ts';
import { sortList } from './keys.ts';
import { idOfRow } from './listing-rows.ts';

/**
 * A book written just before a new list was announced may have passed the fence and not yet landed, and no read can
 * wait for a row whose key it does not know. This is as long as its writer would wait for it.
 */
const LANDING_TIME = 5 * SECOND;

/** Gives a book rows in exactly the lists that are written. The book itself does not change. */
function relist(writer: Writer, id: string, { written }: ListState): Promise<void> {
  return retryRaces(async () => {
    const stored = await getStoredBook(id);
    if (stored && (stored.overflow || !sameLists(stored.lists, written)))
      await commitBook(writer, id, stored, stored.book, []);
  });
}

/**
 * Two passes over the books. In the first, writers maintain the old lists and the new, and readers keep to the old.
 * Then readers switch, and the second pass clears the old lists away. A pass belongs to one epoch, and starts over if
 * the locales change again beneath it.
 */
export const reindexJob: Job<object, { epoch: number; after?: string }> = async (step) => {
  const { checkpoint, task } = step;
  const { lists, total } = await readCatalogState();
  if (!lists || !needsReindex(lists)) return { processed: total, of: total, outcome: { type: 'done' } };

  const wanted = wantedLists();
  const building = !sameLists(lists.ready, wanted);
  const written = [...new Set([...lists.ready, ...wanted])];
  if (!sameLists(lists.written, written)) {
    await changeLists(lists, { written, leftovers: true });
    return { processed: 0, of: total, checkpoint: { epoch: lists.epoch + 1 } };
  }

  const resumed = checkpoint?.epoch === lists.epoch ? checkpoint.after : undefined;
  if (building && !resumed) await sleep(LANDING_TIME);
  const { rows, next } = await queryRows(sortList('id'), 100, resumed);
  await mapConcurrently(rows, 8, (row) => relist(writerOf(step, 'reindex'), idOfRow(row), lists));
  const processed = Math.min(total, (resumed ? (task.processed ?? 0) : 0) + rows.length);
  if (next === undefined) {
    await changeLists(
      lists,
      building ? { ready: wanted, written: wanted, leftovers: !sameLists(written, wanted) } : { leftovers: false },
    );
  }
  return { processed, of: total, checkpoint: { epoch: lists.epoch, after: next } };
};
