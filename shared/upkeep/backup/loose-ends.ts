import { type DeclaredKind, type Item, partsIn, rangeOf } from '../../aws/item-kinds.ts';
import { rowKey } from '../../aws/keys.ts';
import { pagesOf, type Range } from '../../aws/reads.ts';
import { keyOf } from '../items.ts';
import type { Snapshot } from '../snapshot.ts';

// A scan sees each item at another moment. What has lost its owner meanwhile, a restore leaves out. With these, a room
// reads again what it knows to have changed.

/** A backup takes all but what a room says can be done without. */
export const isBackedUp = (kind: DeclaredKind | undefined): boolean => !kind || kind.nature === 'truth';

export async function readAgain(snapshot: Snapshot, range: Range): Promise<void> {
  const gone = new Set(snapshot.range(range).map(({ sk }) => sk));
  for await (const rows of pagesOf<Item>(range, 1000)) {
    snapshot.atomically(() => {
      for (const row of rows) {
        const key = keyOf(range.table, row);
        if (isBackedUp(snapshot.kinds.of(key))) snapshot.set(key, row);
      }
    });
    for (const { sk } of rows) gone.delete(sk);
  }
  for (const sk of gone) snapshot.set(rowKey(range, sk), undefined);
}

/** Reads again the truth that any room keeps in a partition of one owner's. */
export async function readOwnerAgain(snapshot: Snapshot, owner: string, id: string): Promise<void> {
  for (const kind of snapshot.kinds.all)
    if (isBackedUp(kind) && kind.owner === owner && partsIn(kind.pk).join() === `{${owner}}`)
      await readAgain(snapshot, rangeOf(kind, id));
}
