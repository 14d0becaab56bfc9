import { OTHER, type Owner } from '../../aws/item-kinds.ts';
import { getItem } from '../../aws/reads.ts';
import { objectsUnder } from '../../aws/s3/bucket.ts';
import { mapConcurrently } from '../../concurrency.ts';
import { keyOf } from '../items.ts';
import { restoreKey } from '../keys.ts';
import { unnamedObjects } from '../named-objects.ts';
import type { OnProgress } from '../progress.ts';
import { Refusal } from '../refusal.ts';
import type { Checking, DataModel } from '../room-upkeep.ts';
import { scanInto } from '../scan.ts';
import { Snapshot } from '../snapshot.ts';
import type { Verdict, View } from './audit.ts';
import { confirm, type Repairs } from './confirm.ts';
import { auditOwner } from './owner-audit.ts';
import { Report } from './report.ts';
import { viewOfSnapshot, withoutData } from './views.ts';

/** Confirming a suspicion is mostly waiting, so many owners go at once, unless they are large. */
const AT_ONCE = { owners: 50, items: 20_000 };

async function scan(model: DataModel, snapshot: Snapshot, report: Report, onProgress: OnProgress): Promise<void> {
  await scanInto(
    model,
    snapshot,
    (item, kind, table) => {
      if (!kind) report.addUnowned(keyOf(table, item));
      return kind && kind.nature !== 'running' ? withoutData(item) : undefined;
    },
    (done, of) => onProgress('Reading', done, of),
  );
  for (const prefix of model.rooms.flatMap(({ objects }) => objects?.prefix ?? []))
    for await (const objects of objectsUnder(prefix))
      snapshot.atomically(() => {
        for (const object of objects) snapshot.addObject(object);
      });
}

async function auditOwners(model: DataModel, { snapshot, audit }: Checking, onProgress: OnProgress): Promise<void> {
  const scanned = viewOfSnapshot(snapshot);
  const judge = async (owner: Owner): Promise<void> => {
    const seen = snapshot.keysOf(owner.kind, owner.id);
    const verdictIn = (view: View): Promise<Verdict> => auditOwner(model, view, owner, seen);
    const { findings } = await verdictIn(scanned);
    if (findings.length > 0) await audit(verdictIn);
  };
  const kinds = snapshot.ownerKinds().filter((kind) => kind !== OTHER);
  const all = kinds.reduce((sum, kind) => sum + snapshot.countOwners(kind), 0);
  let done = 0;
  for (const kind of kinds) {
    for (const ids of snapshot.owners(kind, 200)) {
      const fitting = Math.ceil(AT_ONCE.items / snapshot.mostItems(kind, ids));
      await mapConcurrently(ids, Math.min(AT_ONCE.owners, fitting), (id) => judge({ kind, id }));
      done += ids.length;
      onProgress('Comparing', done, all);
    }
  }
}

async function auditRestore(view: View): Promise<Verdict> {
  const [progress] = await view.items([restoreKey]);
  return { anchors: [], findings: progress ? [{ damage: 'restore that has not finished', at: restoreKey }] : [] };
}

/** Compares all that is derived with the truth, and with `repairs` mends it. Others may go on writing meanwhile. */
export async function check(model: DataModel, onProgress: OnProgress, repairs?: Repairs): Promise<Report> {
  if (repairs && (await getItem(restoreKey))) throw new Refusal('A restore has not finished. Run it again first.');
  const report = new Report();
  using snapshot = new Snapshot(model.kinds);
  const checking: Checking = {
    snapshot,
    repairs: !!repairs,
    audit: async (audit) => report.add(await confirm(audit, snapshot, repairs)),
    report: (outcome) => report.add(outcome),
  };
  await checking.audit(auditRestore);
  for (const room of model.rooms) await room.check?.beforeScan?.(checking);
  await scan(model, snapshot, report, onProgress);
  await auditOwners(model, checking, onProgress);
  for (const room of model.rooms) await room.check?.afterScan?.(checking);
  report.unnamed = unnamedObjects(model.rooms, snapshot);
  return report;
}
