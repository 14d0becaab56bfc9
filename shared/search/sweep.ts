import { readCatalogState } from '../books/lists/catalog-state.ts';
import type { Sweep } from '../rooms/room.ts';
import { getManifest, needsIndexing } from './replica/manifest.ts';

export const sweep: Sweep = {
  due: { 'search-index': async () => needsIndexing(await readCatalogState(), await getManifest()) },
};
