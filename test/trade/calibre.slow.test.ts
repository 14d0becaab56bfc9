import {
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { corpusFile, corpusPath } from '../support/corpus.ts';
import { onFirst, writes } from '../support/faults.ts';
import { canvas, coverAt, image } from '../support/images.ts';
import { startCli } from '../support/processes.ts';
import { isbn, seeded, sha256 } from '../support/random.ts';
import { PASSWORD, scratchFolder, useStack } from '../support/stack.ts';

const api = useStack();
const cwd = scratchFolder();
const start = (args, env) => startCli(args, { cwd, env: { XDG_CONFIG_HOME: cwd, ...env } });
const cli = (...args) => start(['import', ...args]).ended;
const LISTING = JSON.parse(corpusFile('calibre-library.expected.json'));
const library = join(cwd, 'library');
const everything = () => ['', ...readdirSync(library, { recursive: true })].map((name) => join(library, name));
const bookOf = async ({ uuid }) => (await api.admin.walk(`/books?identifier=uuid:${uuid}`))[0];
const filesOf = ({ id }) => api.admin.walk(`/books/${id}/files`);

function alter(sql) {
  const database = new DatabaseSync(join(library, 'metadata.db'));
  // Calibre's triggers call functions that only it has.
  for (const { name } of database.prepare("SELECT name FROM sqlite_master WHERE type = 'trigger'").all())
    database.exec(`DROP TRIGGER "${name}"`);
  database.exec(sql);
  database.close();
}

beforeAll(() => start(['login', api.origin], { SHELFSTACK_PASSWORD: PASSWORD }).ended);

beforeEach(async () => {
  rmSync(library, { recursive: true, force: true });
  cpSync(corpusPath('calibre-library'), library, { recursive: true });
  for (const path of everything()) chmodSync(path, 0o755);
  for (const { id } of await api.admin.walk('/files')) await api.admin.delete(`/files/${id}`);
  for (const { id } of await api.admin.walk('/books')) await api.admin.delete(`/books/${id}`);
});

async function expectWhole() {
  expect(await api.admin.count()).toBe(LISTING.length);
  for (const listed of LISTING) {
    const book = await bookOf(listed);
    const files = await Promise.all(
      (await filesOf(book)).map(async ({ id }) => sha256((await api.admin.download(id)).bytes)),
    );
    expect([book.title, !!book.cover, files.sort()]).toEqual([
      listed.title,
      !!listed.cover,
      listed.formats.map((path) => sha256(readFileSync(join(library, path)))).sort(),
    ]);
  }
}

test('a library comes with Calibre’s own values, its covers and its files, is not written to, and adds nothing again', async () => {
  const state = () => everything().map((path) => [path, statSync(path).mtimeMs]);
  const before = state();
  expect(await cli('library', '--dry-run')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('4 covers and 5 files to add'),
  });
  expect([await api.admin.count(), await api.admin.walk('/files')]).toEqual([0, []]);
  expect(await cli('library', '--shelve', '--keep')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('4 covers and 5 files added'),
  });
  await expectWhole();
  for (const listed of LISTING) {
    const book = (await api.admin.get(`/users/admin/books/${(await bookOf(listed)).id}`)).body;
    const { isbn: own, uri, ...others } = listed.identifiers;
    expect(book).toMatchObject({
      authors: listed.authors.split(' & '),
      language: Intl.getCanonicalLocales(listed.languages)[0],
      subjects: listed.tags,
      identifiers: expect.arrayContaining(Object.entries(others).map(([scheme, value]) => ({ scheme, value }))),
    });
    expect(book.custom?.['Calibre link']).toBe(uri);
    const year = Number.parseInt(listed.pubdate, 10);
    expect([book.isbn?.slice(3, 12), book.publisher, book.year, book.series, book.shelf?.rating]).toEqual([
      own?.slice(-10, -1),
      listed.publisher,
      year === 101 ? undefined : year,
      listed.series && [{ name: listed.series, number: `${listed.series_index}` }],
      listed.rating && listed.rating / 2,
    ]);
  }
  const [ledger, , summer] = await Promise.all(LISTING.map(bookOf));
  expect([ledger.description, summer.contributors]).toEqual([
    'A clerk finds a second ledger.\n\nSalt & secrets.',
    [{ name: 'Ines Ward', role: 'translator' }],
  ]);
  expect((await filesOf(ledger)).map(({ contentType }) => contentType).sort()).toEqual([
    'application/epub+zip',
    'text/plain',
  ]);
  const chapters = await api.admin.titles(`/books/${ledger.id}/chapters`);
  expect(chapters.length).toBeGreaterThan(0);

  expect(JSON.parse((await cli('library', '--json')).stdout)).toMatchObject([
    { created: 0, updated: 0, unchanged: 5, belongings: { covers: 0, files: 0 } },
  ]);
  await expectWhole();
  expect([await api.admin.titles(`/books/${ledger.id}/chapters`), state()]).toEqual([chapters, before]);
});

test('an import that is interrupted among the files resumes', async () => {
  const { child, ended } = start(['import', 'library']);
  api.intercept(
    onFirst(
      (call) => writes(call, 'cartographes - Eloise'),
      (call, proceed) => child.kill('SIGINT') && ended.then(() => proceed(call)),
    ),
  );
  expect((await ended).code).not.toBe(0);
  expect(await cli('library')).toMatchObject({ code: 0, stderr: expect.stringContaining('Resuming after') });
  await expectWhole();
});

test('an EPUB that was imported by itself is the same book, whatever Calibre has renamed it to', async () => {
  await cli(join('library', LISTING[0].formats[0]));
  await api.admin.put(`/books/${(await api.admin.walk('/books'))[0].id}`, { title: 'An old title' });
  await cli('library', '--overwrite');
  await expectWhole();
});

test('a file that is missing, or outside the library, is reported and costs nothing else', async () => {
  writeFileSync(join(cwd, 'secret.txt'), 'not a book');
  alter("UPDATE data SET name = '../../../secret' WHERE book = 4");
  rmSync(join(library, LISTING[1].cover));
  const { code, stdout } = await cli('library');
  expect([
    code,
    ...stdout
      .split('\n')
      .filter((line) => line.includes('left out: '))
      .sort(),
  ]).toEqual([
    3,
    expect.stringMatching(/secret\.txt: The file lies outside the library/),
    expect.stringMatching(/cover\.jpg: The file is missing/),
  ]);
  expect([stdout.includes('3 covers and 4 files added'), await filesOf(await bookOf(LISTING[3]))]).toEqual([true, []]);
});

test('a link to a file or a folder outside the library is reported and left out, and one inside it is followed', async () => {
  const linked = (path, to) => {
    renameSync(join(library, path), to);
    symlinkSync(to, join(library, path));
  };
  linked(LISTING[0].formats[0], join(scratchFolder(), 'file'));
  linked(dirname(LISTING[1].cover), join(scratchFolder(), 'folder'));
  linked(LISTING[3].formats[0], join(library, 'moved'));
  const { code, stdout } = await cli('library');
  expect(code).toBe(3);
  expect(stdout.match(/lies outside the library/g)).toHaveLength(2 + LISTING[1].formats.length);
  expect(await filesOf(await bookOf(LISTING[0]))).toHaveLength(LISTING[0].formats.length - 1);
  expect(await bookOf(LISTING[1])).not.toHaveProperty('cover');
  expect(await filesOf(await bookOf(LISTING[3]))).toHaveLength(LISTING[3].formats.length);
});

test('a database that is damaged, or another program’s, is refused', async () => {
  alter('DROP TABLE books_authors_link');
  expect(await cli('library')).toMatchObject({ code: 1, stderr: expect.stringContaining("not Calibre's") });
  writeFileSync(join(library, 'metadata.db'), corpusFile('calibre-library/metadata.db').subarray(0, 30_000));
  expect(await cli('library')).toMatchObject({ code: 1, stderr: expect.stringContaining('damaged') });
  expect(await api.admin.count()).toBe(0);
});

test('images named for ISBNs set covers, and replace none unless told to', async () => {
  const [bare, jacketed, large] = await Promise.all(
    ['9780201616224', isbn(2), isbn(3)].map((number) => api.admin.book({ title: number, isbn: number })),
  );
  await api.admin.put(`/books/${jacketed.id}/cover`, await image(20, 30));
  mkdirSync(join(cwd, 'covers'));
  const noise = canvas(1300, 1300).composite([
    { input: seeded('noise').bytes(3 * 1300 ** 2), raw: { width: 1300, height: 1300, channels: 3 } },
  ]);
  const images = {
    '0-201-61622-X.png': await image(40, 60),
    [`${isbn(2)}.JPG`]: await image(50, 60),
    [`${isbn(3)}.png`]: await noise.png().toBuffer(),
    [`${isbn(4)}.png`]: await image(40, 60),
    'holiday.png': await image(9, 9),
  };
  expect(images[`${isbn(3)}.png`].length).toBeGreaterThan(4 * 1024 * 1024);
  for (const [name, content] of Object.entries(images)) writeFileSync(join(cwd, 'covers', basename(name)), content);
  const widths = () =>
    Promise.all([bare, jacketed, large].map(async ({ id }) => (await coverAt(api.admin, `/books/${id}/cover`)).width));
  expect(await cli('covers')).toMatchObject({
    code: 3,
    stdout: expect.stringContaining(`${isbn(4)}.png: No book has this ISBN`),
  });
  expect(await widths()).toEqual([40, 20, expect.any(Number)]);
  await cli('covers', '--overwrite');
  expect((await widths())[1]).toBe(50);
});
