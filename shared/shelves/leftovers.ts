import { rowKey } from '../aws/keys.ts';
import { queryRows } from '../aws/reads.ts';
import { transact, writeAll } from '../aws/writes.ts';
import type { UserLeftover } from '../tasks/chores.ts';
import { addChore, removeChore } from '../tasks/chores.ts';
import { remarksList, SHELF_CHORE, shelfHeadKey, shelfList } from './keys.ts';

/** Removes the shelf of a deleted user. */
export async function finishShelfChore(userId: string, deadline: number): Promise<void> {
  for (const list of [remarksList(userId), shelfList(userId)]) {
    for (let ended = false; !ended; ) {
      if (Date.now() >= deadline) return;
      const { rows, next } = await queryRows(list, 1000);
      await writeAll(rows.map(({ sk }) => ({ key: rowKey(list, sk) })));
      ended = next === undefined;
    }
  }
  await transact([{ key: shelfHeadKey(userId), remove: true }, removeChore(SHELF_CHORE, userId)]);
}

/** Nothing can reach the shelf once its owner's id is gone, so clearing it is left to the sweeper. */
export const shelfLeftover: UserLeftover = { record: (userId) => addChore(SHELF_CHORE, userId) };
