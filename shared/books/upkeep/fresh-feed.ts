import type { Write } from '../../aws/writes.ts';
import { type CatalogState, shardAdvance } from '../lists/catalog-state.ts';

/** More than a shard has numbered since any backup that is worth restoring. */
const GAP = 1_000_000;

/**
 * After a restore, no position in the changes means what it did. These writes leave a gap in every shard's numbers, so
 * whoever holds one finds changes missing, and starts again: a follower on its 410, and search and shelves by themselves.
 */
export function breakFeed({ head }: CatalogState, elsewhere: number[] = []): Write[] {
  return head.map((changes, number) =>
    shardAdvance({ number, changes }, GAP + Math.max(0, (elsewhere[number] ?? 0) - changes)),
  );
}
