import type { Key, Row } from '../../aws/dynamo.ts';
import { isTransient } from '../../aws/retry.ts';
import { type Write, writeAll } from '../../aws/writes.ts';
import type { ListState } from '../../books/lists/catalog-state.ts';
import { stateKey } from '../../books/lists/keys.ts';
import { inGroupsOf } from '../../concurrency.ts';
import { contentIndexKey } from '../../files/keys.ts';
import type { View } from '../check/audit.ts';
import { AUDITS } from '../check/check.ts';
import { viewOfSnapshot } from '../check/views.ts';
import { identityOf, type SubjectKind } from '../items.ts';
import type { Snapshot } from '../snapshot.ts';

// A backup is a deployment that has lost all that is derived. So what a restore writes is what a repair of it would.

/** At most 40 MB of chapters. */
const WRITTEN_TOGETHER = 100;
const MOST_ATTEMPTS = 10;

/** The backup as it would be with the title lists of the deployment that it is going into. */
export function viewForRestore(snapshot: Snapshot, { epoch, written }: ListState): View {
  const view = viewOfSnapshot(snapshot);
  const given = new Map<string, object>([
    [identityOf(stateKey), { epoch, ready: written, written, leftovers: false }],
    [identityOf(contentIndexKey), { done: true }],
  ]);
  const items = async <T>(keys: Key[]): Promise<(Row<T> | undefined)[]> =>
    keys.map((key) => (given.get(identityOf(key)) as Row<T> | undefined) ?? snapshot.get<T>(key));
  return { ...view, items };
}

/** A new table is throttled until it has grown, for longer than a function would wait. */
async function writePatiently(writes: Write[]): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await writeAll(writes);
    } catch (error) {
      if (!isTransient(error) || attempt === MOST_ATTEMPTS) throw error;
    }
  }
}

/** Writes some subjects with all that follows from them. It is harmless to repeat. */
export async function writeSubjects(snapshot: Snapshot, view: View, kind: SubjectKind, ids: string[]): Promise<void> {
  const planned = new Map<string, Write>();
  for (const id of ids) {
    const keys = snapshot.keysOf(kind, id);
    const mends = (await AUDITS[kind](view, id, keys)).findings.flatMap(({ mend }) => mend ?? []);
    for (const write of [...keys.map((key) => ({ key })), ...mends]) planned.set(identityOf(write.key), write);
  }
  const kept = [...planned.values()].filter(({ remove }) => !remove);
  for (const writes of Map.groupBy(kept, ({ key }) => key.table).values())
    for (const group of inGroupsOf(WRITTEN_TOGETHER, writes))
      await writePatiently(group.map(({ key, put, set }) => ({ key, put: put ?? { ...snapshot.get(key), ...set } })));
}
