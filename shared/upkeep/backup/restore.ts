import { keyRemovals } from '../../accounts/api-keys/keyring.ts';
import { adminCountKey, keyEpochKey, principalKey, USERS, userKey } from '../../accounts/keys.ts';
import type { User } from '../../accounts/user.ts';
import { getItem, readRows } from '../../aws/reads.ts';
import { retryRaces } from '../../aws/retry.ts';
import { absent, transact, unchanged, type Write, writeAll } from '../../aws/writes.ts';
import { listsForWriting, readCatalogState } from '../../books/lists/catalog-state.ts';
import { sortList } from '../../books/lists/keys.ts';
import { tallyOfBooks } from '../../books/upkeep/catalogue-audit.ts';
import { breakFeed } from '../../books/upkeep/fresh-feed.ts';
import { mapConcurrently } from '../../concurrency.ts';
import { NEW_COVER_CHORE } from '../../covers/keys.ts';
import { newRevision } from '../../ids.ts';
import { finishShelfChore } from '../../shelves/leftovers.ts';
import { CHORES, formerOwnerKey } from '../../tasks/keys.ts';
import { SUBJECT_KINDS, type SubjectKind } from '../items.ts';
import { restoreKey } from '../keys.ts';
import { countingBytes, type OnProgress } from '../progress.ts';
import { Refusal } from '../refusal.ts';
import { Snapshot } from '../snapshot.ts';
import { type Contents, contentsOf, NOTES } from './contents.ts';
import { objectIn, recordsIn, verifiedManifest, verifyFile } from './folder.ts';
import { upload } from './objects.ts';
import { viewForRestore, writeSubjects } from './restored-items.ts';

type Stage = 'objects' | SubjectKind;
const STAGES: Stage[] = ['objects', ...SUBJECT_KINDS];

/** Kept in the deployment, so that a restore can go on from any machine, and the folder is only ever read. */
interface RestoreProgress {
  rev: string;
  /** The checksum of its records. */
  backup: string;
  stage: Stage;
  /** The last object or subject of that stage that is written. */
  after: string;
}

/** Gives the first admin, if there is one. */
async function checkEmpty(): Promise<User | undefined> {
  const [{ total }, listed] = [await readCatalogState(), await readRows(sortList('id'), 1)];
  if (total > 0 || listed.rows.length > 0) throw new Refusal('The deployment has books. Nothing was written.');
  const { rows: users } = await readRows<User>(USERS, 2);
  if (users.length > 1) throw new Refusal('The deployment has users besides its first admin. Nothing was written.');
  // A deletion that is still being finished could take the restored items of the same id with it.
  const { rows: chores } = await readRows(CHORES, 10_000);
  if (chores.some(({ sk }) => !sk.startsWith(NEW_COVER_CHORE)))
    throw new Refusal(
      'The deployment is still clearing away what was deleted; try again in a minute. Nothing was written.',
    );
  return users[0];
}

async function progressOf(backup: string): Promise<RestoreProgress | undefined> {
  const progress = await getItem<RestoreProgress>(restoreKey);
  if (progress && progress.backup !== backup)
    throw new Refusal('A restore of another backup into this deployment has not finished. Nothing was written.');
  if (!progress) await checkEmpty();
  return progress;
}

/** The first admin goes first and the backup's users come last, so that nobody can write in between. */
async function begin(backup: string): Promise<RestoreProgress> {
  const admin = await checkEmpty();
  // With no books, its shelf has only entries for deleted ones.
  if (admin) await finishShelfChore(admin.id, Number.POSITIVE_INFINITY);
  const progress: RestoreProgress = { rev: newRevision(), backup, stage: 'objects', after: '' };
  const removals: Write[] = admin
    ? [
        { key: userKey(admin.username), remove: true, expect: unchanged(admin) },
        { key: principalKey(admin.username), remove: true },
        ...(await keyRemovals(admin.id)),
      ]
    : [];
  const forgotten = [adminCountKey, keyEpochKey].map((key): Write => ({ key, remove: true }));
  await transact([{ key: restoreKey, put: progress, expect: absent() }, ...removals, ...forgotten]);
  return progress;
}

async function finish(snapshot: Snapshot, progress: RestoreProgress): Promise<void> {
  const counts = Object.fromEntries(tallyOfBooks(snapshot));
  const users = snapshot.range<User>(USERS);
  const admins = users.filter(({ role }) => role === 'admin').length;
  // A user who was deleted from this very deployment may start tasks again.
  await writeAll(users.map(({ id }) => ({ key: formerOwnerKey(id) })));
  await retryRaces(async () => {
    const feed = breakFeed(await readCatalogState(), snapshot.note(NOTES.head));
    await transact([
      { key: restoreKey, remove: true, expect: unchanged(progress), otherwise: overtaken },
      { key: adminCountKey, add: { admins } },
      ...feed.map((write, shard) => (shard === 0 ? { ...write, add: counts } : write)),
    ]);
  });
}

const overtaken = (): Error => new Refusal('Another restore of this backup has taken over.');

/** Puts a backup into an empty deployment, once all of it has been verified. Called again, it goes on where it stopped. */
export async function restore(folder: string, onProgress: OnProgress): Promise<Contents> {
  const { sha256: backup } = await verifiedManifest(folder);
  const begun = await progressOf(backup);
  using snapshot = new Snapshot(recordsIn(folder), { readOnly: true });
  const contents = contentsOf(snapshot);
  const onVerified = countingBytes('Verifying', 0, contents.bytes, onProgress);
  for (const objects of snapshot.objects())
    await mapConcurrently(objects, 4, ({ key, sha256 }) =>
      verifyFile(objectIn(folder, key), sha256, ({ length }) => onVerified(length)),
    );

  let progress = begun ?? (await begin(backup));
  const reach = async (stage: Stage, after = ''): Promise<void> => {
    const next = { rev: newRevision(), backup, stage, after };
    await transact([{ key: restoreKey, put: next, expect: unchanged(progress), otherwise: overtaken }]);
    progress = next;
  };
  const view = viewForRestore(snapshot, await listsForWriting());
  for (const stage of STAGES.slice(STAGES.indexOf(progress.stage))) {
    const from = stage === progress.stage ? progress.after : '';
    if (stage === 'objects') {
      const onSent = countingBytes('Files and covers', snapshot.objectBytes(from), contents.bytes, onProgress);
      for (const objects of snapshot.objects(from)) {
        await mapConcurrently(objects, 4, (object) => upload(folder, object, onSent));
        await reach(stage, objects.at(-1)?.key);
      }
      continue;
    }
    let done = snapshot.countSubjects(stage, from);
    const all = snapshot.countSubjects(stage);
    for (const ids of snapshot.subjects(stage, stage === 'shelf' ? 10 : 100, from)) {
      await writeSubjects(snapshot, view, stage, ids);
      await reach(stage, ids.at(-1));
      done += ids.length;
      onProgress(`Records of each ${stage === 'other' ? 'further item' : stage}`, done, all);
    }
  }
  await finish(snapshot, progress);
  return contents;
}
