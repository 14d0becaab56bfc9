import type { Key } from '../aws/dynamo.ts';
import type { Book } from '../books/book.ts';
import type { BookItem } from '../books/book-items.ts';
import { bookKey } from '../books/keys.ts';
import { COVER_SIZES, coverObject } from '../covers/keys.ts';
import { type FileRecord, objectKey } from '../files/file-records.ts';
import { fileKey } from '../files/keys.ts';
import { keyOf } from './items.ts';
import type { Snapshot } from './snapshot.ts';

/** `undefined` for an item that is damaged beyond reading. */
export function bookIn(item: BookItem | undefined): Book | undefined {
  try {
    const book: Partial<Book> | undefined = item && JSON.parse(item.doc);
    return typeof book?.title === 'string' ? (book as Book) : undefined;
  } catch {
    return undefined;
  }
}

export interface NamedObject {
  key: string;
  /** The item that names it. */
  by: Key;
  file?: FileRecord;
}

export function* namedObjects(snapshot: Snapshot): Generator<NamedObject> {
  for (const file of snapshot.each<FileRecord>('file', fileKey))
    yield { key: objectKey(file.id), by: keyOf('catalog', file), file };
  for (const item of snapshot.each<BookItem>('book', bookKey)) {
    const { cover } = bookIn(item) ?? {};
    if (cover) yield* COVER_SIZES.map((size) => ({ key: coverObject(cover.id, size), by: keyOf('catalog', item) }));
  }
}

/** The snapshot's objects that are no file's and no cover's. */
export function unnamedObjects(snapshot: Snapshot): string[] {
  snapshot.atomically(() => {
    snapshot.all('UPDATE objects SET named = 0');
    for (const { key } of namedObjects(snapshot)) snapshot.all('UPDATE objects SET named = 1 WHERE key = ?', key);
  });
  return snapshot.all<{ key: string }>('SELECT key FROM objects WHERE NOT named').map(({ key }) => key);
}
