// What earlier releases left of a book and of its chore, as today's code wants it. Nothing is rewritten for this.

/** Format 1 did not say which format a book was made in. Its importer read some things differently. */
export const upgradedBook = <Item extends { madeIn?: number }>(item: Item): Item & { madeIn: number } => ({
  ...item,
  madeIn: item.madeIn ?? 1,
});

interface StoredChore {
  rev: string;
  made?: number;
  before?: string;
}

/**
 * Format 1 kept the former listing in the chore itself, and counted other changes under another name, so its chores
 * start over.
 */
export function upgradedChore({ rev, made = 0, before }: StoredChore, former?: { listed: string }): UnfinishedWrite {
  return { rev, made, listed: former?.listed ?? before };
}

interface UnfinishedWrite {
  rev: string;
  made: number;
  /** Absent if the book is new, or all of its rows fitted. */
  listed?: string;
}
