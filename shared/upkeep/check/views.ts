import { USERS } from '../../accounts/keys.ts';
import type { User } from '../../accounts/user.ts';
import { objectSize } from '../../aws/bucket.ts';
import type { Key, Row } from '../../aws/dynamo.ts';
import { getEachLanded, pagesOf, type Range } from '../../aws/reads.ts';
import { distinct, type Item, identityOf, keyOf } from '../items.ts';
import type { Snapshot } from '../snapshot.ts';
import type { View } from './audit.ts';

export function viewOfSnapshot(snapshot: Snapshot): View {
  const names = new Map(snapshot.range<User>(USERS).map(({ id, sk }) => [id, sk]));
  return {
    items: async <T>(keys: Key[]) => keys.map((key) => snapshot.get<T>(key)),
    range: async <T>(range: Range) => snapshot.range<T>(range),
    objectSize: async (key) => snapshot.object(key)?.size,
    nameOf: (userId) => names.get(userId),
  };
}

export const withoutText = ({ data: _text, ...item }: Item): Item => item;

/** The deployment itself, with a record of the first that was seen of each item. */
export interface LiveView extends View {
  read: Map<string, Item | undefined>;
}

export function liveView(nameOf: View['nameOf']): LiveView {
  const read = new Map<string, Item | undefined>();
  const record = (key: Key, item: Item | undefined): void => {
    if (!read.has(identityOf(key))) read.set(identityOf(key), item);
  };
  return {
    read,
    nameOf,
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
      for await (const rows of pagesOf<Item>(range, 10_000)) items.push(...rows.map(withoutText));
      for (const item of items) record(keyOf(range.table, item), item);
      return items as Row<T>[];
    },
  };
}
