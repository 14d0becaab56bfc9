import { getItem } from '../aws/reads.ts';
import { absent, type Write } from '../aws/writes.ts';
import { type CatalogState, readCatalogState } from '../books/lists/catalog-state.ts';
import { conflict } from '../fault.ts';
import { divisible } from '../settings.ts';
import { shelfHeadKey } from './keys.ts';

export const SHELF_CAPACITY: number = divisible(20_000);

/** A place in the catalogue's changes. */
export type Place = Pick<CatalogState, 'head' | 'deletions'>;

/** What is known of a shelf as a whole. The first release stored only `entries`. */
export interface ShelfHead {
  entries: number;
  /** No entry is for a book that was deleted before this. */
  swept?: Place;
  /** The object that is its index, and how many entries have been added since that was made. */
  index?: string;
  unindexed?: number;
}

export const getShelfHead = (userId: string): Promise<ShelfHead | undefined> => getItem(shelfHeadKey(userId));

export const placeOf = ({ head, deletions }: Place): Place => ({ head, deletions });

export const shrink = (userId: string, by: number): Write => ({ key: shelfHeadKey(userId), add: { entries: -by } });

/** For the transaction that adds an entry, which must also hold that its book exists. */
export async function grow(userId: string, head: ShelfHead | undefined): Promise<Write> {
  const growth = { key: shelfHeadKey(userId), add: { entries: 1, unindexed: 1 } };
  if (!head) return { ...growth, set: { swept: placeOf(await readCatalogState()) }, expect: absent() };
  return {
    ...growth,
    expect: { expression: 'entries < :capacity', values: { ':capacity': SHELF_CAPACITY } },
    otherwise: (): Error =>
      conflict(`A shelf holds ${SHELF_CAPACITY} books`, { resource: 'ShelfEntry', code: 'limit_exceeded' }),
  };
}
