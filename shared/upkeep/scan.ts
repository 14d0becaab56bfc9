import { isDeepStrictEqual } from 'node:util';
import { type Attributes, decodeItem, type Key, type Table, tableName } from '../aws/dynamo.ts';
import { callDynamo } from '../aws/dynamo-client.ts';
import { getEachLanded, getTogether, READ_TOGETHER } from '../aws/reads.ts';
import { inGroupsOf, mapConcurrently } from '../concurrency.ts';
import { type Item, keyOf, type Standing, standingOf } from './items.ts';
import type { Snapshot } from './snapshot.ts';

const SEGMENTS = { catalog: 4, users: 1, sessions: 1, usage: 1 };

/**
 * Reads every table into a snapshot, going on from where an earlier call stopped. It follows no list, since a list may
 * be what is damaged. Accounts come last, so that a shelf's user is missing only if they have been deleted.
 */
export async function scanInto(
  snapshot: Snapshot,
  keep: (item: Item, standing: Standing) => Item | undefined,
  onPage: () => void,
): Promise<void> {
  const scan = async (table: Table, Segment: number, TotalSegments: number): Promise<void> => {
    const name = `scan ${table} ${Segment}`;
    for (let from = snapshot.note<Attributes | 'done'>(name); from !== 'done'; ) {
      const segment = { TableName: tableName(table), Segment, TotalSegments };
      const page = await callDynamo('Scan', { ...segment, ExclusiveStartKey: from, ConsistentRead: true });
      from = page.LastEvaluatedKey ?? 'done';
      snapshot.atomically(() => {
        for (const item of (page.Items ?? []).flatMap((attributes) => decodeItem<Item>(attributes) ?? [])) {
          const standing = standingOf(table, item);
          const kept = standing && keep(item, standing);
          if (kept) snapshot.set(keyOf(table, item), kept);
        }
        snapshot.setNote(name, from);
      });
      onPage();
    }
  };
  for (const [table, total] of Object.entries(SEGMENTS))
    await mapConcurrently(Array.from({ length: total }), total, (_, n) => scan(table as Table, n, total));
}

async function readAgain(snapshot: Snapshot, groups: Key[][], read: typeof getTogether<Item>): Promise<boolean> {
  const changes = await mapConcurrently(groups, 8, async (keys) => {
    const items = await read(keys);
    const changed = keys.filter((key, n) => !isDeepStrictEqual(snapshot.get(key), items[n]));
    snapshot.atomically(() => {
      for (const key of changed) snapshot.set(key, items[keys.indexOf(key)]);
    });
    return changed.length > 0;
  });
  return changes.includes(true);
}

/** Reads each group of items again, as it is at one moment. Gives whether any had changed. */
export const refresh = (snapshot: Snapshot, groups: Key[][]): Promise<boolean> =>
  readAgain(snapshot, groups, (keys) => getTogether(keys));

/** The same for items that need not agree with each other. */
export const refreshEach = (snapshot: Snapshot, keys: Key[]): Promise<boolean> =>
  readAgain(snapshot, inGroupsOf(READ_TOGETHER, keys), (group) => getEachLanded(group));
