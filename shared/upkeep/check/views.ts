import type { Key, Row } from '../../aws/dynamo.ts';
import type { Item } from '../../aws/item-kinds.ts';
import { getEachLanded, pagesOf, type Range } from '../../aws/reads.ts';
import { objectSize } from '../../aws/s3/bucket.ts';
import { distinct, identityOf, keyOf } from '../items.ts';
import type { Snapshot } from '../snapshot.ts';
import type { View } from './audit.ts';

/** No audit sees a stranger's item, even in a partition of its own, and so none can remove one. */
const declared = <T>({ kinds }: Snapshot, { table }: Range, rows: Row<T>[]): Row<T>[] =>
  rows.filter((row) => kinds.of(keyOf(table, row)));

export function viewOfSnapshot(snapshot: Snapshot): View {
  return {
    scanned: snapshot,
    items: async <T>(keys: Key[]) => keys.map((key) => snapshot.get<T>(key)),
    range: async <T>(range: Range) => declared(snapshot, range, snapshot.range<T>(range)),
    objectSize: async (key) => snapshot.object(key)?.size,
  };
}

export const withoutData = ({ data: _bulk, ...item }: Item): Item => item;

/** The deployment itself, with a record of the first that was seen of each item. */
export interface LiveView extends View {
  read: Map<string, Item | undefined>;
}

export function liveView(scanned: Snapshot): LiveView {
  const read = new Map<string, Item | undefined>();
  const record = (key: Key, item: Item | undefined): void => {
    if (!read.has(identityOf(key))) read.set(identityOf(key), item);
  };
  return {
    read,
    scanned,
    objectSize,
    async items<T>(keys: Key[]) {
      const wanted = distinct(keys);
      const items = await getEachLanded<Item>(wanted);
      const now = new Map(wanted.map((key, n) => [identityOf(key), items[n]]));
      for (const key of keys) record(key, now.get(identityOf(key)));
      return keys.map((key) => now.get(identityOf(key)) as Row<T> | undefined);
    },
    async range<T>(range: Range) {
      const items: Item[] = [];
      for await (const rows of pagesOf<Item>(range, 10_000))
        items.push(...declared(scanned, range, rows).map(withoutData));
      for (const item of items) record(keyOf(range.table, item), item);
      return items as Row<T>[];
    },
  };
}

/** For the audits of one owner, which then all see the same book, and pay for it once. */
export function readingOnce(view: View): View {
  const known = new Map<string, Item | undefined>();
  return {
    ...view,
    async items<T>(keys: Key[]) {
      const unread = keys.filter((key) => !known.has(identityOf(key)));
      const items = await view.items<Item>(unread);
      for (const [n, key] of unread.entries()) known.set(identityOf(key), items[n]);
      return keys.map((key) => known.get(identityOf(key)) as Row<T> | undefined);
    },
  };
}
