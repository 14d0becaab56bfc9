import { ItemKinds } from '../aws/item-kinds.ts';
import type { DataModel } from '../upkeep/room-upkeep.ts';
import type { Rooms } from './room.ts';

/** All that `check`, `backup` and `restore` know of the rooms. */
export async function dataModelOf(rooms: Rooms): Promise<DataModel> {
  const model: DataModel = { kinds: new ItemKinds(await rooms()), rooms: [] };
  for (const { name, upkeep } of await rooms())
    if (upkeep) model.rooms.push({ name, ...(await upkeep()).upkeepOf(rooms) });
  return model;
}
