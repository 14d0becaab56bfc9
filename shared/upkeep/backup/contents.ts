import { USERS } from '../../accounts/keys.ts';
import { bookKey } from '../../books/keys.ts';
import type { Snapshot } from '../snapshot.ts';

/** What a backup holds, for its taker and its restorer to be told. */
export interface Contents {
  books: number;
  files: number;
  users: number;
  /** Of files and covers. */
  bytes: number;
  /** Damage that the deployment had, and that the backup therefore has too. */
  flaws: string[];
}

/** The names of a backup's notes. */
export const NOTES = { source: 'source', followed: 'followed', head: 'head', flaws: 'flaws' };

export function contentsOf(snapshot: Snapshot): Contents {
  const sql = `SELECT count(*) AS books FROM items WHERE "table" = 'catalog' AND pk GLOB ?`;
  return {
    books: snapshot.all<{ books: number }>(sql, `${bookKey('').pk}*`)[0]?.books ?? 0,
    files: snapshot.countSubjects('file'),
    users: snapshot.range(USERS).length,
    bytes: snapshot.objectBytes(),
    flaws: snapshot.note(NOTES.flaws) ?? [],
  };
}
