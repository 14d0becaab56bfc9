import type { Key } from '../aws/dynamo.ts';
import { inCatalog, rowKey } from '../aws/keys.ts';
import type { Range } from '../aws/reads.ts';
import { newId } from '../ids.ts';

export const shelfList = (userId: string): Range => inCatalog(`shelf#${userId}`);
export const remarksList = (userId: string): Range => inCatalog(`shelfremarks#${userId}`);
export const shelfHeadKey = (userId: string): Key => rowKey(inCatalog(`shelfsize#${userId}`), 'size');

export const newIndexObject = (userId: string): string => `shelves/${userId}/${newId()}`;
