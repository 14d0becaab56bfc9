import { ItemKinds } from '../aws/item-kinds.ts';
import { rowKey } from '../aws/keys.ts';
import { pagesOf } from '../aws/reads.ts';
import type { Rooms } from '../rooms/room.ts';
import type { RoomUpkeep } from '../upkeep/room-upkeep.ts';
import { CHORES } from './keys.ts';

/** A deletion that is still being finished could take the restored items of the same id with it. */
async function refusal(rooms: Rooms): Promise<string | undefined> {
  const kinds = new ItemKinds(await rooms());
  for await (const chores of pagesOf(CHORES, 1000))
    if (chores.some(({ sk }) => !kinds.of(rowKey(CHORES, sk))?.sparesRestore))
      return 'The deployment is still clearing away what was deleted; try again in a minute.';
  return undefined;
}

export const upkeepOf = (rooms: Rooms): RoomUpkeep => ({ restore: { refusal: () => refusal(rooms) } });
