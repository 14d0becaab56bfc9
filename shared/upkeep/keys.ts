import type { ItemKind } from '../aws/item-kinds.ts';
import { inCatalog, rowKey } from '../aws/keys.ts';

/** There only while a restore is unfinished. */
export const restoreKey = rowKey(inCatalog('restore'), 'progress');

export const RESTORE_PROGRESS: ItemKind = { noun: 'restore', pk: 'restore', sk: 'progress', nature: 'running' };
