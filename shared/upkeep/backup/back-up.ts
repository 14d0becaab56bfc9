import { rm } from 'node:fs/promises';
import type { Key } from '../../aws/dynamo.ts';
import { getItem, READ_TOGETHER } from '../../aws/reads.ts';
import { inGroupsOf, mapConcurrently } from '../../concurrency.ts';
import { timestamp } from '../../time.ts';
import { distinct } from '../items.ts';
import { restoreKey } from '../keys.ts';
import { type NamedObject, namedObjects, unnamedObjects } from '../named-objects.ts';
import { countingBytes, type OnProgress } from '../progress.ts';
import { Refusal } from '../refusal.ts';
import type { DataModel } from '../room-upkeep.ts';
import { refresh, refreshEach, scanInto } from '../scan.ts';
import { Snapshot } from '../snapshot.ts';
import { type Contents, contentsOf, NOTES } from './contents.ts';
import { objectIn, prepareFolder, recordsIn, writeManifest } from './folder.ts';
import { isBackedUp } from './loose-ends.ts';
import { download } from './objects.ts';

const MOST_ROUNDS = 20;
/** For the progress bar alone, where an object's item has no size. */
const USUAL_OBJECT_BYTES = 60_000;

interface Backup {
  model: DataModel;
  snapshot: Snapshot;
  folder: string;
  onProgress: OnProgress;
}

async function readRecords({ model, snapshot, onProgress }: Backup, deployment: string): Promise<void> {
  const source = snapshot.note<{ deployment: string }>(NOTES.source) ?? { deployment };
  if (source.deployment !== deployment) throw new Refusal('The folder holds part of a backup of another deployment.');
  if (snapshot.note(NOTES.followed)) return;
  snapshot.setNote(NOTES.source, source);
  for (const { backup } of model.rooms) await backup?.beforeScan?.(snapshot);
  await scanInto(
    model,
    snapshot,
    (item, kind) => (isBackedUp(kind) ? item : undefined),
    (done, of) => onProgress('Records', done, of),
  );
  for (const { backup } of model.rooms) await backup?.afterScan?.(snapshot);
  snapshot.setNote(NOTES.followed, true);
}

/** Gives those that the bucket does not have. */
async function readObjects({ model, snapshot, folder, onProgress }: Backup): Promise<NamedObject[]> {
  const done = snapshot.objectBytes();
  let all = done;
  for (const { key, size = USUAL_OBJECT_BYTES } of namedObjects(model.rooms, snapshot))
    all += snapshot.object(key) ? 0 : size;
  const onBytes = countingBytes('Files and covers', done, all, onProgress);
  const named = namedObjects(model.rooms, snapshot);
  const missing: NamedObject[] = [];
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

function disagreementsIn({ model, snapshot }: Backup): { flaw: string; keys: Key[] }[] {
  const byFlaw = model.rooms.flatMap(({ backup }) => Object.entries(backup?.disagreements?.(snapshot) ?? {}));
  return byFlaw.flatMap(([flaw, groups]) =>
    groups.flatMap((group) => inGroupsOf(READ_TOGETHER, group)).map((keys) => ({ flaw, keys })),
  );
}

/** Reads again whatever disagrees, until that changes nothing. What disagrees even then is the deployment's own damage. */
async function readUntilSteady(backup: Backup): Promise<string[]> {
  const { snapshot } = backup;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const missing = await readObjects(backup);
    const disagreements = disagreementsIn(backup);
    const groups = disagreements.map(({ keys }) => keys);
    const changes = [
      await refreshEach(snapshot, distinct(missing.map(({ by }) => by))),
      await refresh(snapshot, groups),
    ];
    if (changes.includes(true)) continue;
    return [
      ...missing.map(({ key }) => `the object ${key} is missing or has changed`),
      ...disagreements.map(({ flaw, keys: [key] }) => `${flaw}: ${key?.pk} ${key?.sk}`),
    ];
  }
  throw new Refusal('The deployment changes faster than the backup can follow. Run the same command again.');
}

/** Copies the truth of a deployment into a folder, while others go on writing. Called again, it goes on where it stopped. */
export async function backUp(
  model: DataModel,
  folder: string,
  deployment: string,
  onProgress: OnProgress,
): Promise<Contents> {
  if (await getItem(restoreKey)) throw new Refusal('A restore into this deployment has not finished.');
  await prepareFolder(folder);
  let contents: Contents;
  {
    using snapshot = new Snapshot(model.kinds, recordsIn(folder));
    const backup = { model, snapshot, folder, onProgress };
    await readRecords(backup, deployment);
    snapshot.setNote(NOTES.flaws, await readUntilSteady(backup));
    for (const key of unnamedObjects(model.rooms, snapshot)) {
      snapshot.all('DELETE FROM objects WHERE key = ?', key);
      await rm(objectIn(folder, key), { force: true });
    }
    for (const room of model.rooms) await room.backup?.finish?.(snapshot);
    contents = contentsOf(model, snapshot);
  }
  await writeManifest(folder, timestamp());
  return contents;
}
