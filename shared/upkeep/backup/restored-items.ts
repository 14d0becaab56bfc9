import type { Key, Row } from '../../aws/dynamo.ts';
import { isTransient } from '../../aws/retry.ts';
import { PRESENT, transact, type Write, writeAll } from '../../aws/writes.ts';
import { inGroupsOf, mapConcurrently } from '../../concurrency.ts';
import { mendsOf, type View } from '../check/audit.ts';
import { auditOwner } from '../check/owner-audit.ts';
import { viewOfSnapshot } from '../check/views.ts';
import { identityOf } from '../items.ts';
import type { DataModel } from '../room-upkeep.ts';
import type { Snapshot } from '../snapshot.ts';

// A backup is a deployment that has lost all that is derived. So what a restore writes is what a repair of it would.

/** At most 40 MB of chapters. */
const WRITTEN_TOGETHER = 100;
/** One owner, such as a shelf, can have a hundred thousand items. */
const MOST_PLANNED = 5000;
const MOST_ATTEMPTS = 10;

/** The backup, with what its rooms assume of the deployment that it is going into. */
export async function viewForRestore({ rooms }: DataModel, snapshot: Snapshot): Promise<View> {
  const view = viewOfSnapshot(snapshot);
  const given = new Map<string, object>();
  for (const { restore } of rooms)
    for (const [key, item] of (await restore?.assumed?.()) ?? []) given.set(identityOf(key), item);
  const items = async <T>(keys: Key[]): Promise<(Row<T> | undefined)[]> =>
    keys.map((key) => (given.get(identityOf(key)) as Row<T> | undefined) ?? snapshot.get<T>(key));
  return { ...view, items };
}

/** A new table is throttled until it has grown, for longer than a function would wait. */
async function patiently(write: () => Promise<void>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await write();
    } catch (error) {
      if (!isTransient(error) || attempt === MOST_ATTEMPTS) throw error;
    }
  }
}

async function writePlanned(snapshot: Snapshot, planned: Write[]): Promise<void> {
  const kept: Write[] = [];
  for (const { key, put, set, remove } of planned) {
    // An item that has expired since the backup is not there.
    const stored = put || remove ? undefined : snapshot.get<object>(key);
    if (put || stored) kept.push({ key, put: put ?? { ...stored, ...set } });
  }
  for (const writes of Map.groupBy(kept, ({ key }) => key.table).values())
    for (const group of inGroupsOf(WRITTEN_TOGETHER, writes)) await patiently(() => writeAll(group));
}

/** Writes the items of some owners with all that follows from them. It is harmless to repeat. */
export async function writeOwners(model: DataModel, view: View, kind: string, ids: string[]): Promise<void> {
  const planned = new Map<string, Write>();
  for (const id of ids) {
    const keys = view.scanned.keysOf(kind, id);
    for (const key of keys) planned.set(identityOf(key), { key });
    const mends = mendsOf((await auditOwner(model, view, { kind, id }, keys)).findings);
    // A mark on the item of an earlier owner, which is written already, must leave the rest of it alone.
    const marks = mends.filter(({ key, set }) => set && !planned.has(identityOf(key)));
    await mapConcurrently(marks, 8, (mark) => patiently(() => transact([{ ...mark, expect: PRESENT }])));
    for (const mend of mends) if (!marks.includes(mend)) planned.set(identityOf(mend.key), mend);
    if (planned.size < MOST_PLANNED && id !== ids.at(-1)) continue;
    await writePlanned(view.scanned, [...planned.values()]);
    planned.clear();
  }
}
