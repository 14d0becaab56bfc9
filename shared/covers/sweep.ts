import { timeOfId } from '../ids.ts';
import type { Sweep } from '../rooms/room.ts';
import { MINUTE } from '../time.ts';
import { removeImages } from './covers.ts';
import { COVER_CHORE, NEW_COVER_CHORE } from './keys.ts';

/** No function lives as long as this, so by then no one can still be storing the objects or about to name them. */
const LONGEST_WRITE = 20 * MINUTE;

export const sweep: Sweep = {
  chores: {
    [COVER_CHORE]: (id) => removeImages(COVER_CHORE, id),
    [NEW_COVER_CHORE]: async (id) => {
      if (Date.now() > timeOfId(id) + LONGEST_WRITE) await removeImages(NEW_COVER_CHORE, id);
    },
  },
};
