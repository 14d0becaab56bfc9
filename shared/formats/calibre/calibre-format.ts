import type { Database } from '../../database.ts';
import type { Format, NamedRecord } from '../format.ts';
import { inMiB, MOST_CONVERTED_BYTES, MOST_JSON_RECORD_BYTES, overLimit, unreadable } from '../reading/limits.ts';
import { scanLine, scanRecords } from '../reading/scanning.ts';
import { chunksOf } from '../reading/source.ts';
import { decode } from '../reading/text-encoding.ts';
import { booksOfLibrary, type CalibreBook, isLibrary } from './calibre-library.ts';

/** Calibre keeps a date as the moment in UTC of some hour on it, and does not say where. */
const NEW_YEAR_SOMEWHERE = /^\d{4}-12-31 (1[3-9]|2[0-3]):[03]0:00/;

/** A column of the user's own is read as a table's would be, unless its heading would make it pass for Calibre's. */
const TAKEN =
  /^(title|authors?|series|publisher|rating|comments?|language|year|isbn|identifiers|subjects|description|id)$/i;

function recordOf(book: CalibreBook): NamedRecord {
  const { uuid, authors, series, pubdate, rating } = book;
  const key = uuid ? { scheme: 'uuid', value: uuid.toLowerCase() } : undefined;
  const [first] = authors;
  const custom = Object.entries(book.custom).map(([heading, values]) => [
    TAKEN.test(heading) ? `Own ${heading.toLowerCase()}` : heading,
    values.length === 1 ? values[0] : values,
  ]);
  const members = {
    title: book.title,
    'title sort': book.sort === book.title ? undefined : book.sort,
    authors: authors.map(({ name }) => ({ name })),
    'author sort': first?.sort === first?.name ? undefined : first?.sort,
    // Its number is 1 even without one.
    series: series ? [{ name: series, number: book.seriesIndex }] : [],
    publisher: book.publisher,
    year: pubdate,
    language: book.languages,
    subjects: book.tags,
    description: book.comments,
    isbn: book.identifiers.filter(({ scheme }) => scheme === 'isbn').map(({ value }) => value),
    identifiers: [...(key ? [key] : []), ...book.identifiers.filter(({ scheme }) => scheme !== 'isbn')],
    // An address is no identifier, and so is a column that can be kept.
    'Calibre link': book.identifiers.find(({ scheme }) => /^ur[il]$/.test(scheme))?.value,
    rating: rating ? rating / 2 : undefined,
    ...Object.fromEntries(custom),
  };
  const doubt = `The date is ${pubdate?.slice(0, 16)} in UTC, which is the next year further east; it is kept as it is`;
  return {
    members,
    key,
    warnings: NEW_YEAR_SOMEWHERE.test(`${pubdate}`) && !`${pubdate}`.startsWith('010') ? [doubt] : undefined,
  };
}

async function* linesOf(database: Database): AsyncGenerator<Buffer> {
  for (const books of booksOfLibrary(database))
    yield Buffer.from(books.map((book) => `${JSON.stringify(recordOf(book))}\n`).join(''));
}

/** The database is read once, into a line for each book, from any of which an import can resume. */
export const format: Format = {
  contains: 'records',

  async recognise({ source, head, store, keepAlive }) {
    if (!head.toString('latin1', 0, 16).startsWith('SQLite format 3\0')) return undefined;
    if (source.size > MOST_CONVERTED_BYTES)
      throw overLimit(`The database is larger than ${inMiB(MOST_CONVERTED_BYTES)}`);
    const { Database, isDatabaseError } = await import('../../database.ts');
    async function* content(): AsyncGenerator<Buffer> {
      for await (const chunk of chunksOf(source)) {
        await keepAlive();
        yield chunk;
      }
    }
    let database: Database | undefined;
    try {
      database = await Database.open(content());
      database.exec('PRAGMA cache_size = -4096');
      if (!isLibrary(database)) return undefined;
      return { source: await store(linesOf(database)), isUtf8: true, start: { offset: 0, line: 1 }, syntaxes: [{}] };
    } catch (error) {
      throw isDatabaseError(error)
        ? unreadable(`The database is damaged or cut short: ${(error as Error).message}`)
        : error;
    } finally {
      database?.close();
    }
  },

  async *records(source, _syntax, from) {
    for await (const line of scanRecords(source, from, scanLine, MOST_JSON_RECORD_BYTES))
      yield { ...line, value: () => JSON.parse(decode(line.value, 'utf-8')) as NamedRecord };
  },
};
