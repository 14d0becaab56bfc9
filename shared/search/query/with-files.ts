import type { Database } from '../../database.ts';
import type { Page } from '../../lists/page.ts';
import type { HeadingKind } from '../headings.ts';
import { titleKeyIn } from '../replica/replica.ts';
import type { CountedHeading } from './list-headings.ts';
import { indexFor } from './ordered-page.ts';

// The catalogue as a reading app sees it: only the books that have a file, and only their headings.

export interface Stretch {
  skip: number;
  limit: number;
}

/** Authors go by family name. */
function headingsIn(database: Database, kind: HeadingKind): string {
  const [scope, position] = [`kind = '${kind}' AND filed > 0`, kind === 'author' ? 'family' : 'place'];
  const index = indexFor(database, { table: 'headings', scope, position });
  return `headings INDEXED BY ${index} WHERE ${scope} ORDER BY ${position}`;
}

export function filedHeadings(database: Database, kind: HeadingKind, { skip, limit }: Stretch): Page<CountedHeading> {
  const source = headingsIn(database, kind);
  return {
    items: database.all(`SELECT name, filed AS count FROM ${source} LIMIT ? OFFSET ?`, limit, skip),
    count: database.one<{ count: number }>(`SELECT count(*) AS count FROM ${source}`)?.count ?? 0,
  };
}

/** The first of every `step` headings, like the words at the top of a dictionary's pages. */
export function guideNames(database: Database, kind: HeadingKind, step: number): string[] {
  const numbered = `SELECT name, row_number() OVER () - 1 AS place FROM (SELECT name FROM ${headingsIn(database, kind)})`;
  return database
    .all<{ name: string }>(`SELECT name FROM (${numbered}) WHERE place % ? = 0`, step)
    .map(({ name }) => name);
}

/** Those of these books that have a file: by their titles in a locale or, without one, in the order given. */
export function filedAmong(
  database: Database,
  ids: string[],
  locale: string | undefined,
  { skip, limit }: Stretch,
): Page<string> {
  const order = locale ? `${titleKeyIn(locale)}, books.id` : 'given.key';
  const all = database.all<{ id: string }>(
    `SELECT books.id FROM json_each(?) AS given CROSS JOIN books ON books.id = value WHERE has_file ORDER BY ${order}`,
    JSON.stringify(ids),
  );
  return { items: all.slice(skip, skip + limit).map(({ id }) => id), count: all.length };
}
