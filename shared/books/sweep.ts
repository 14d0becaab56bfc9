import type { Sweep } from '../rooms/room.ts';
import { BOOK_CHORE } from './keys.ts';
import { needsReindex, readCatalogState } from './lists/catalog-state.ts';
import { finishBookChore } from './writing/book-chore.ts';

export const sweep: Sweep = {
  chores: { [BOOK_CHORE]: finishBookChore },
  due: { reindex: async () => needsReindex((await readCatalogState()).lists) },
};
