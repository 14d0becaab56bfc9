import type { Key, Table } from '../aws/dynamo.ts';

export const keyOf = (table: Table, { pk, sk }: Pick<Key, 'pk' | 'sk'>): Key => ({ table, pk, sk });
export const identityOf = ({ table, pk, sk }: Key): string => `${table} ${pk} ${sk}`;
export const distinct = (keys: Key[]): Key[] => [...new Map(keys.map((key) => [identityOf(key), key])).values()];
