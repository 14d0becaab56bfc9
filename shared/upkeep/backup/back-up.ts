import { rm } from 'node:fs/promises';
import { USERS } from '../../accounts/keys.ts';
import { getItem } from '../../aws/reads.ts';
import { awaitLanding, LostChanges } from '../../books/changes/feed.ts';
import { landedHead, readCatalogState } from '../../books/lists/catalog-state.ts';
import { mapConcurrently } from '../../concurrency.ts';
import { timestamp } from '../../time.ts';
import { distinct } from '../items.ts';
import { restoreKey } from '../keys.ts';
import { type NamedObject, namedObjects, unnamedObjects } from '../named-objects.ts';
import { countingBytes, type OnProgress } from '../progress.ts';
import { Refusal } from '../refusal.ts';
import { refresh, refreshEach, scanInto } from '../scan.ts';
import { Snapshot } from '../snapshot.ts';
import { type Contents, contentsOf, NOTES } from './contents.ts';
import { objectIn, prepareFolder, recordsIn, writeManifest } from './folder.ts';
import { followChanges, lacksAdmin, looseEnds, readAgain } from './loose-ends.ts';
import { download } from './objects.ts';

const MOST_ROUNDS = 20;
/** For the progress bar alone, since a cover's record has no size. */
const USUAL_IMAGE_BYTES = 60_000;

interface Source {
  deployment: string;
  /** Where its changes stood when the backup began. */
  head: number[];
}

async function readRecords(snapshot: Snapshot, deployment: string, onProgress: OnProgress): Promise<void> {
  const { head, total } = await readCatalogState();
  const source = snapshot.note<Source>(NOTES.source) ?? { deployment, head };
  if (source.deployment !== deployment) throw new Refusal('The folder holds part of a backup of another deployment.');
  if (snapshot.note(NOTES.followed)) return;
  await awaitLanding(source.head);
  snapshot.setNote(NOTES.source, source);
  let { books } = contentsOf(snapshot);
  await scanInto(
    snapshot,
    (item, { noun, isTruth }) => {
      books += Number(noun === 'book');
      return isTruth ? item : undefined;
    },
    () => onProgress('Records', books, Math.max(books, total)),
  );
  await followChanges(snapshot, source.head).catch((error: unknown) => {
    throw error instanceof LostChanges ? new Refusal('The backup is too old to go on with. Name a new folder.') : error;
  });
  snapshot.setNote(NOTES.followed, true);
}

/** Gives those that the bucket does not have. */
async function readObjects(snapshot: Snapshot, folder: string, onProgress: OnProgress): Promise<NamedObject[]> {
  const done = snapshot.objectBytes();
  let all = done;
  for (const { key, file } of namedObjects(snapshot))
    all += snapshot.object(key) ? 0 : (file?.size ?? USUAL_IMAGE_BYTES);
  const onBytes = countingBytes('Files and covers', done, all, onProgress);
  const [named, missing] = [namedObjects(snapshot), [] as NamedObject[]];
  await mapConcurrently(Array.from({ length: 4 }), 4, async () => {
    for (const object of named) {
      if (snapshot.object(object.key)) continue;
      const stored = await download(folder, object, onBytes);
      if (stored) snapshot.addObject(stored);
      else missing.push(object);
    }
  });
  return missing;
}

/** Reads again whatever disagrees, until that changes nothing. What disagrees even then is the deployment's own damage. */
async function readUntilSteady(snapshot: Snapshot, folder: string, onProgress: OnProgress): Promise<string[]> {
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const missing = await readObjects(snapshot, folder, onProgress);
    const ends = Object.entries(looseEnds(snapshot));
    if (lacksAdmin(snapshot)) await readAgain(snapshot, USERS);
    const changes = [
      await refreshEach(snapshot, distinct(missing.map(({ by }) => by))),
      await refresh(
        snapshot,
        ends.flatMap(([, groups]) => groups),
      ),
    ];
    if (changes.includes(true)) continue;
    return [
      ...missing.map(({ key }) => `the object ${key} is missing or has changed`),
      ...ends.flatMap(([flaw, groups]) => groups.map(([key]) => `${flaw}: ${key?.pk} ${key?.sk}`)),
    ];
  }
  throw new Refusal('The deployment changes faster than the backup can follow. Run the same command again.');
}

/** Copies the truth of a deployment into a folder, while others go on writing. Called again, it goes on where it stopped. */
export async function backUp(folder: string, deployment: string, onProgress: OnProgress): Promise<Contents> {
  if (await getItem(restoreKey)) throw new Refusal('A restore into this deployment has not finished.');
  await prepareFolder(folder);
  let contents: Contents;
  {
    using snapshot = new Snapshot(recordsIn(folder));
    await readRecords(snapshot, deployment, onProgress);
    snapshot.setNote(NOTES.flaws, await readUntilSteady(snapshot, folder, onProgress));
    for (const key of unnamedObjects(snapshot)) {
      snapshot.all('DELETE FROM objects WHERE key = ?', key);
      await rm(objectIn(folder, key), { force: true });
    }
    snapshot.setNote(NOTES.head, await landedHead());
    contents = contentsOf(snapshot);
  }
  await writeManifest(folder, timestamp());
  return contents;
}
