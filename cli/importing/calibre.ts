import { createReadStream } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { basename, isAbsolute, join, relative } from 'node:path';
import { inGroupsOf, mapConcurrently } from '../../shared/concurrency.ts';
import { Database, isDatabaseError } from '../../shared/database.ts';
import type { FileView } from '../../shared/files/file-records.ts';
import { typeByName } from '../../shared/files/file-types.ts';
import { booksOfLibrary, type CalibreBook, isLibrary } from '../../shared/formats/calibre/calibre-library.ts';
import type { ApiClient } from '../api-client.ts';
import { CliError } from '../command.ts';
import { checksumOf, fileIdentity, uploadFile } from '../file-transfer.ts';
import { Progress } from '../progress.ts';
import { saved } from '../saved-state.ts';
import { followTask } from '../tasks.ts';
import { type Belongings, bookWith, type FolderOptions, orProblem, Unusable, WIDTH } from './belongings.ts';
import { CALIBRE_DATABASE } from './book-folder.ts';
import { setCover } from './covers.ts';
import { type Imported, importFile } from './import-file.ts';

// The server reads the records from metadata.db. Each book is then found by its UUID, and given its cover and files.

type Shelved = Pick<CalibreBook, 'uuid' | 'hasCover' | 'path'> & { names: string[] };

/** From a copy, so that SQLite leaves no lock or journal in the library. */
async function booksIn(path: string): Promise<Shelved[]> {
  let database: Database | undefined;
  try {
    database = await Database.open(createReadStream(path));
    if (!isLibrary(database)) throw new CliError(`Its ${CALIBRE_DATABASE} is not Calibre's`);
    const books: Shelved[] = [];
    for (const batch of booksOfLibrary(database))
      for (const { uuid, hasCover, path: folder, files } of batch)
        books.push({
          uuid,
          hasCover,
          path: folder,
          names: files.map(({ name, format }) => `${name}.${format.toLowerCase()}`),
        });
    return books;
  } catch (error) {
    throw isDatabaseError(error)
      ? new CliError(`Its ${CALIBRE_DATABASE} is damaged: ${(error as Error).message}`)
      : error;
  } finally {
    database?.close();
  }
}

/** A library from elsewhere must not be able to name the files of whoever imports it, by its database or by a link. */
async function pathIn(library: string, book: Shelved, name: string): Promise<string> {
  const path = join(library, book.path, name);
  const isOutside = (inside: string): boolean => /^\.\.([/\\]|$)/.test(inside) || isAbsolute(inside);
  if (isOutside(relative(library, path)) || isOutside(relative(await realpath(library), await realpath(path))))
    throw new Unusable('The file lies outside the library');
  return path;
}

async function copyAmong(files: FileView[], path: string): Promise<FileView | undefined> {
  const { size } = await stat(path);
  const crc32 = files.some((file) => file.size === size) && (await checksumOf(path));
  return files.find((file) => file.size === size && file.crc32 === crc32);
}

/** An EPUB that was imported by itself has made a book under its old title. That book is given Calibre's UUID. */
async function claimEarlierBooks(client: ApiClient, library: string, books: Shelved[]): Promise<void> {
  const attached = (await client.walk<FileView>('/files?limit=200')).filter(({ bookId }) => bookId);
  const bySize = Map.groupBy(attached, ({ size }) => size);
  await mapConcurrently(attached.length > 0 ? books : [], WIDTH, async (book) => {
    const name = book.names.find((one) => one.endsWith('.epub'));
    const copy = async (path: string): Promise<FileView | undefined> =>
      copyAmong(bySize.get((await stat(path)).size) ?? [], path);
    const earlier =
      name &&
      book.uuid &&
      (await pathIn(library, book, name)
        .then(copy)
        .catch(() => undefined));
    if (!earlier || (await bookWith(client, { identifier: `uuid:${book.uuid}` }))) return;
    const { data, headers } = await client.send<{ identifiers?: object[] }>('GET', `/books/${earlier.bookId}`);
    const value = [...(data.identifiers ?? []).slice(0, 49), { scheme: 'uuid', value: book.uuid?.toLowerCase() }];
    await client.send('PATCH', `/books/${earlier.bookId}`, {
      body: [{ op: 'add', path: '/identifiers', value }],
      headers: { 'content-type': 'application/json-patch+json', 'if-match': `${headers.get('etag')}` },
    });
  });
}

async function addChapters(client: ApiClient, bookId: string, file: FileView): Promise<void> {
  const { count } = (await client.send<{ count: number }>('GET', `/books/${bookId}/chapters/count`)).data;
  if (count === 0)
    await followTask(client, client.pathOf(await client.send('POST', `/imports?fileId=${file.id}&chaptersOnly=true`)));
}

/** Harmless to repeat. */
async function furnish(
  client: ApiClient,
  library: string,
  book: Shelved,
  options: FolderOptions,
  tally: Belongings,
): Promise<void> {
  if (!book.hasCover && book.names.length === 0) return;
  const holder = book.uuid ? await bookWith(client, { identifier: `uuid:${book.uuid}` }) : undefined;
  if (!holder && !options.dryRun) return void tally.problems.push(`${book.path}: Its book was not imported`);
  if (book.hasCover)
    await orProblem(tally, join(book.path, 'cover.jpg'), async () =>
      setCover(client, holder, await pathIn(library, book, 'cover.jpg'), options, tally),
    );
  const held =
    holder && book.names.length > 0 ? await client.walk<FileView>(`/books/${holder.id}/files?limit=200`) : [];
  for (const name of book.names) {
    let file: FileView | undefined;
    await orProblem(tally, join(book.path, name), async () => {
      const path = await pathIn(library, book, name);
      file = await copyAmong(held, path);
      if (file) return;
      if (!options.dryRun)
        file = await uploadFile(client, path, { bookId: holder?.id, contentType: typeByName(name) }, true);
      tally.files += 1;
    });
    const epub = name.endsWith('.epub') && !options.dryRun && file;
    if (epub && holder)
      await orProblem(tally, `the chapters of ${basename(name)}`, () => addChapters(client, holder.id, epub));
  }
}

interface Reached {
  report: Imported;
  done: number;
  belongings: Belongings;
}

export async function importLibrary(
  client: ApiClient,
  library: string,
  options: FolderOptions,
): Promise<Imported & { belongings: Belongings }> {
  const path = join(library, CALIBRE_DATABASE);
  const state = saved<Reached>('calibre', client.url, await fileIdentity(path), `${options.query}`);
  const books = await booksIn(path);
  if (!state.value.report && !options.dryRun) await claimEarlierBooks(client, library, books);
  const { done = 0, belongings = { covers: 0, files: 0, problems: [] } } = state.value;
  if (state.value.report) console.error(`Resuming after ${done} of ${books.length} books`);
  const report = state.value.report ?? (await importFile(client, path, options.query));
  state.update({ report });
  await new Progress('Adding covers and files').during(async (progress) => {
    for (const group of inGroupsOf(10 * WIDTH, books.slice(done))) {
      const before = state.value.done ?? 0;
      await mapConcurrently(group, WIDTH, (book, n) => {
        progress.show(before + n, books.length);
        return furnish(client, library, book, options, belongings);
      });
      state.update({ done: before + group.length, belongings });
    }
  });
  state.forget();
  return { ...report, belongings };
}
