import { rowKey } from '../aws/keys.ts';
import { queryRows, type Range } from '../aws/reads.ts';
import type { Write } from '../aws/writes.ts';

/** For a reaction's `afterwards`: the removal of some items of the first of these ranges that has any. */
export async function removalsFrom(ranges: Range[], most: number): Promise<Write[]> {
  for (const range of ranges) {
    const { rows } = await queryRows(range, most);
    if (rows.length > 0) return rows.map(({ sk }) => ({ key: rowKey(range, sk), remove: true }));
  }
  return [];
}
