import { MOST_WRITES, transact } from '../aws/writes.ts';
import { nextLeftovers } from '../rooms/reactions.ts';
import type { Finisher, Sweep } from '../rooms/room.ts';
import { removeChore } from '../tasks/chores.ts';
import { USER_CHORE } from './keys.ts';

export const finishUserChore: Finisher = async (id, deadline, rooms) => {
  while (Date.now() < deadline) {
    const writes = await nextLeftovers(rooms, 'user deleted', id, MOST_WRITES);
    if (writes.length === 0) return transact([removeChore(USER_CHORE, id)]);
    await transact(writes);
  }
};

export const sweep: Sweep = { chores: { [USER_CHORE]: finishUserChore } };
