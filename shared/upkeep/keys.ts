import { inCatalog, rowKey } from '../aws/keys.ts';

/** There only while a restore is unfinished. */
export const restoreKey = rowKey(inCatalog('restore'), 'progress');
