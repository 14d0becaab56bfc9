import type { Sweep } from '../rooms/room.ts';
import { LIST_CHORE } from './keys.ts';
import { finishListChore } from './places.ts';

export const sweep: Sweep = { chores: { [LIST_CHORE]: finishListChore } };
