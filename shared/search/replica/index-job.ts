import { LostChanges } from '../../books/changes/feed.ts';
import type { CatalogState } from '../../books/lists/catalog-state.ts';
import { changeLists, readCatalogState } from '../../books/lists/catalog-state.ts';
import { log } from '../../log.ts';
import type { Job } from '../../tasks/job.ts';
import { SECOND } from '../../time.ts';
import { advance } from './catch-up.ts';
import { loadReplica } from './load-replica.ts';
import type { Manifest } from './manifest.ts';
import {
  getManifest,
  ifCurrent,
  isReportedDamaged,
  mostReplicaBytes,
  needsIndexing,
  reportDamage,
} from './manifest.ts';
import { Replica } from './replica.ts';
import { publish, uploadReplica } from './store-replica.ts';

/** Every step loads the replica and stores it again, so it goes on for long enough to be worth that. */
const STEP_TIME = 90 * SECOND;

/** Gives whether it caught up. One that outgrows its disk stops short. */
async function work(replica: Replica, keepLease: () => Promise<void>): Promise<boolean> {
  const end = Date.now() + STEP_TIME;
  const wasBuilding = replica.position.after !== undefined;
  let isDone: boolean;
  do {
    isDone = await advance(replica, (await readCatalogState()).head);
    await keepLease();
  } while (!isDone && Date.now() < end && replica.database.bytes <= mostReplicaBytes());
  if (wasBuilding && replica.position.after === undefined) replica.compact();
  return isDone;
}

async function startingPoint(manifest: Manifest | undefined, { head }: CatalogState): Promise<Replica> {
  const object = manifest && !(await isReportedDamaged(manifest)) && manifest.object;
  return (object && (await loadReplica(object))) || Replica.blank(head);
}

/** Brings the stored replica up to date, or builds one. Its checkpoint is the replica itself. */
export const searchIndexJob: Job<object, object> = async ({ keepLease }) => {
  const stored = await getManifest();
  const before = await readCatalogState();
  const { total } = before;
  const done = { processed: total, of: total, outcome: { type: 'done' } } as const;
  if (!(await needsIndexing(before, stored))) return done;
  // During a deploy, a function of the first release can still be writing, and it records no changes. This stops it.
  if (!stored && before.lists) await changeLists(before.lists, {});

  const manifest = ifCurrent(stored);
  const replica = await startingPoint(manifest, await readCatalogState());
  try {
    const isDone = await work(replica, keepLease);
    const { position, books } = replica;
    if (replica.database.bytes > mostReplicaBytes()) {
      log().error('The catalogue is too large for search', { books: total });
      await publish(stored, { position, books: total });
      return done;
    }
    await publish(stored, { position, books, object: await uploadReplica(replica, keepLease) });
    return isDone ? done : { processed: Math.min(books, total), of: total, checkpoint: {} };
  } catch (error) {
    if (!(error instanceof LostChanges && manifest?.object)) throw error;
    await reportDamage(manifest.object.key);
    return { processed: 0, of: total, checkpoint: {} };
  } finally {
    replica.database.close();
  }
};
