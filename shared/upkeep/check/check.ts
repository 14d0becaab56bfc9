import { auditAdmins, auditUser } from '../../accounts/upkeep.ts';
import { objectsUnder } from '../../aws/bucket.ts';
import { getItem, readRows, withPrefix } from '../../aws/reads.ts';
import { finishBookChore } from '../../books/book-chore.ts';
import { awaitLanding } from '../../books/changes/feed.ts';
import { BOOK_CHORE } from '../../books/keys.ts';
import { readCatalogState } from '../../books/lists/catalog-state.ts';
import { auditBook } from '../../books/upkeep/book-audit.ts';
import { auditState, countAudit } from '../../books/upkeep/catalogue-audit.ts';
import { mapConcurrently } from '../../concurrency.ts';
import { contentIndexKey } from '../../files/keys.ts';
import { auditFile } from '../../files/upkeep.ts';
import { auditSearch } from '../../search/upkeep.ts';
import { auditShelf } from '../../shelves/upkeep.ts';
import { CHORES, choreKey } from '../../tasks/keys.ts';
import { MINUTE } from '../../time.ts';
import { SUBJECT_KINDS, type SubjectKind } from '../items.ts';
import { restoreKey } from '../keys.ts';
import { unnamedObjects } from '../named-objects.ts';
import type { OnProgress } from '../progress.ts';
import { Refusal } from '../refusal.ts';
import { scanInto } from '../scan.ts';
import { Snapshot } from '../snapshot.ts';
import type { Audit } from './audit.ts';
import { confirm, type Repairs } from './confirm.ts';
import { Report } from './report.ts';
import { viewOfSnapshot, withoutText } from './views.ts';

export const AUDITS: Record<SubjectKind, Audit> = {
  file: auditFile,
  book: auditBook,
  shelf: auditShelf,
  other: async () => ({ anchors: [], findings: [] }),
  user: auditUser,
};

/** A book with a chore cannot be judged, and after a restore its chore may be all that is left of a write. */
async function finishBookChores(): Promise<void> {
  const { sk: prefix } = choreKey(BOOK_CHORE, '');
  const { rows } = await readRows({ ...CHORES, ...withPrefix(prefix) }, 1_000_000);
  await mapConcurrently(rows, 8, ({ sk }) => finishBookChore(sk.slice(prefix.length), Date.now() + 10 * MINUTE));
}

async function scan(snapshot: Snapshot, total: number, onProgress: OnProgress): Promise<void> {
  let books = 0;
  await scanInto(
    snapshot,
    (item, { noun, kind }) => {
      books += Number(noun === 'book');
      return kind === 'other' ? undefined : withoutText(item);
    },
    () => onProgress('Reading', books, Math.max(books, total)),
  );
  snapshot.set(contentIndexKey, await getItem(contentIndexKey));
  for (const prefix of ['files/', 'covers/'])
    for await (const objects of objectsUnder(prefix))
      snapshot.atomically(() => {
        for (const object of objects) snapshot.addObject(object);
      });
}

/** Compares all that is derived with the truth, and with `repairs` mends it. Others may go on writing meanwhile. */
export async function check(onProgress: OnProgress, repairs?: Repairs): Promise<Report> {
  if (repairs && (await getItem(restoreKey))) throw new Refusal('A restore has not finished. Run it again first.');
  if (repairs) await finishBookChores();
  const report = new Report();
  const auditWhole = async (audit: Audit): Promise<void> =>
    report.add(
      await confirm(
        (view) => audit(view, '', []),
        () => undefined,
        repairs,
      ),
    );
  // Books are judged by the list state, so that is put right first.
  await auditWhole(auditState);

  const { head, total } = await readCatalogState();
  await awaitLanding(head);
  using snapshot = new Snapshot();
  await scan(snapshot, total, onProgress);
  const scanned = viewOfSnapshot(snapshot);
  const all = SUBJECT_KINDS.reduce((sum, kind) => sum + snapshot.countSubjects(kind), 0);
  let done = 0;
  for (const kind of SUBJECT_KINDS) {
    for (const ids of snapshot.subjects(kind, 200)) {
      await mapConcurrently(ids, kind === 'shelf' ? 4 : 50, async (id) => {
        const seen = snapshot.keysOf(kind, id);
        const { findings, isPending } = await AUDITS[kind](scanned, id, seen);
        if (findings.length > 0 || isPending)
          report.add(await confirm((view) => AUDITS[kind](view, id, seen), scanned.nameOf, repairs));
      });
      done += ids.length;
      onProgress('Comparing', done, all);
    }
  }
  await auditWhole(auditAdmins);
  await auditWhole(countAudit(snapshot, head));
  const found = await auditSearch(snapshot, !!repairs);
  report.add({ found, left: repairs ? [] : found });
  report.unnamed = unnamedObjects(snapshot);
  return report;
}
