import { describe, expect, test } from 'vitest';
import { epub, page, xlsx, zip } from '../support/archives.ts';
import { times } from '../support/client.ts';
import { isbn, seeded, sha256 } from '../support/random.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();
const counts = ({ body: { rows, created, updated, unchanged, rejected, warnings } }) =>
  [rows, created, updated, unchanged, rejected, warnings].join(' ');
const bookAt = async (url) => (await api.admin.get(url)).body;

test('every row is accounted for, and a second import changes nothing', async () => {
  const file =
    'Title,Author,ISBN,Colour\nGood,"Sewell, Anna",0-15-601219-7,red\nBad number,Homer,123,\n,Nobody,,\n"Unclosed,Homer,,\nAfter,"A, B",,\nGood again,,9780156012195,\n';
  const first = await api.admin.import(file);
  expect([first.status, counts(first)]).toEqual([201, '6 4 0 1 1 2']);
  expect(first.body).toMatchObject({
    columns: { Title: 'title', Author: 'authors', ISBN: 'isbn', Colour: null },
    problems: [
      { line: 3, field: 'isbn', code: 'field_invalid', severity: 'warning' },
      { line: 4, field: 'title', code: 'field_mandatory', severity: 'error' },
      { line: 7, field: 'title', code: 'already_exists', severity: 'warning' },
    ],
  });
  expect(await bookAt(first.body.books[0])).toMatchObject({
    title: 'Good',
    authors: ['Anna Sewell'],
    isbn: '9780156012195',
  });
  expect((await api.admin.get(first.headers.location)).body).toEqual(first.body);
  const before = await api.admin.walk('/books');
  expect(counts(await api.admin.import(file))).toBe('6 0 0 5 1 2');
  expect(await api.admin.walk('/books')).toEqual(before);
});

test('a row fills empty fields, and replaces others only with overwrite', async () => {
  const { id } = await api.admin.book({ title: 'Mine', isbn: isbn(1), year: 1900 });
  const file = `title,isbn,year,pages\nMine and theirs,${isbn(1)},2000,50`;
  expect(counts(await api.admin.import(file))).toBe('1 0 1 0 0 1');
  expect(await bookAt(`/books/${id}`)).toMatchObject({ title: 'Mine', year: 1900, pages: 50, version: 2 });
  await api.admin.import(file, '?overwrite=true');
  expect(await bookAt(`/books/${id}`)).toMatchObject({ title: 'Mine and theirs', year: 2000, version: 3 });
});

test('a dry run reports what the real one then does, and changes nothing', async () => {
  const file = `title,isbn,pages\nDry,${isbn(2)},\nDry,${isbn(2)},5\nDrier,,\ndrier,,\nMine,${isbn(1)},1`;
  const before = await api.items('Catalog');
  const rehearsed = await api.admin.import(file, '?dryRun=true&shelve=true');
  expect(await api.items('Catalog')).toEqual(before);
  expect([counts(rehearsed), counts(await api.admin.import(file))]).toEqual(['5 2 1 2 0 1', '5 2 1 2 0 1']);
});

test('two imports of one file at once make each book once', async () => {
  const file = `title,author\n${times(60, (n) => `Twice ${n},Homer`).join('\n')}`;
  const [a, b] = await Promise.all([api.admin.import(file), api.admin.import(file)]);
  expect([a.body.created + b.body.created, await api.admin.count('q=twice')]).toEqual([60, 60]);
});

test('the report holds the first 100 problems, and its list all of them', async () => {
  const { body, headers } = await api.admin.import(`title,pages\n${times(130, () => ',1').join('\n')}`);
  const problems = await api.admin.walk(`${headers.location}/problems`);
  expect([body.problems, problems.map(({ line }) => line)]).toEqual([problems.slice(0, 100), times(130, (n) => n + 2)]);
});

test('map settles what the headers do not, and shelve takes status and rating', async () => {
  const file = 'Unnamed one;Homer;read;4\n';
  expect(await api.admin.import(file)).toMatchObject({
    status: 422,
    body: { message: expect.stringContaining('map=1:title') },
  });
  expect((await api.admin.post('/imports?map=1:colour', file)).status).toBe(400);
  await api.admin.import(file, '?map=1:title,2:author,3:status,4:rating&shelve=true', { 'content-language': 'nl' });
  expect(await api.admin.walk('/users/admin/books')).toMatchObject([
    { title: 'Unnamed one', locale: 'nl', authors: ['Homer'], shelf: { status: 'read', rating: 4 } },
  ]);
});

test('an uploaded workbook is read, with a warning for a sheet that is not', async () => {
  const file = await xlsx({
    Notes: [['Remember']],
    Books: [
      ['Our books'],
      [],
      ['Titel', 'ISBN', 'Erscheinungsdatum'],
      ['Tabelle', 9780140001013, { days: 39838 }],
      ['', 1],
    ],
  });
  const { id } = (await api.admin.upload(file)).body;
  const { body } = await api.admin.import(undefined, `?fileId=${id}`);
  expect(await bookAt(body.books[0])).toMatchObject({ title: 'Tabelle', isbn: '9780140001013', year: 2009 });
  expect(body.problems).toMatchObject([
    { message: expect.stringContaining('"Notes"') },
    { line: 5, severity: 'error' },
  ]);
  expect((await api.admin.post('/imports?fileId=none')).status).toBe(404);
});

test('an EPUB becomes a book with chapters and its file, once', async () => {
  const file = await epub(
    'Black Beauty',
    {},
    '<dc:identifier>urn:isbn:0-8044-2957-X</dc:identifier><dc:subject>Horses</dc:subject>',
  );
  const first = await api.admin.import(file);
  const [url] = first.body.books;
  expect(await bookAt(url)).toEqual(
    expect.objectContaining({
      title: 'Black Beauty',
      authors: ['Anna Sewell'],
      isbn: '9780804429573',
      language: 'en',
      subjects: ['Horses'],
    }),
  );
  expect(await bookAt(url)).not.toHaveProperty('year');
  expect([counts(first), counts(await api.admin.import(file))]).toEqual(['1 1 0 0 0 0', '1 0 0 1 0 0']);
  expect(await api.admin.walk(`${url}/chapters?fields=title,content`)).toEqual([
    { title: 'The Meadow', content: 'First\u00A0words & more.\n\nNext\nline.' },
    { title: 'The Road', content: 'The Road\n\nLast words.' },
  ]);
  const files = await api.admin.walk(`${url}/files`);
  expect([files.length, sha256((await api.admin.download(files[0].id)).bytes)]).toEqual([1, sha256(file)]);
});

test('an uploaded EPUB is attached itself; a missing document is a warning, and a long one is split', async () => {
  const long = times(3, (n) => `${n}`.repeat(900_000));
  const file = await epub('Gappy', {
    'text/two.xhtml': undefined,
    'text/part one.xhtml': page(long.map((text) => `<p>${text}</p>`).join('')),
  });
  const { id } = (await api.admin.upload(file)).body;
  const { body } = await api.admin.import(undefined, `?fileId=${id}`);
  expect(body.problems).toMatchObject([{ severity: 'warning', message: expect.stringContaining('text/two.xhtml') }]);
  expect(
    (await api.admin.walk(`${body.books[0]}/chapters?fields=content`)).map(({ content }) => content.length),
  ).toEqual([1_800_002, 900_000]);
  expect(await api.admin.walk(`${body.books[0]}/files?fields=id`)).toEqual([{ id }]);
});

test.each([
  [
    'DRM',
    () =>
      epub('Locked', {
        'META-INF/encryption.xml':
          '<encryption><EncryptionMethod Algorithm="http://www.w3.org/2001/04/xmlenc#aes128-cbc"/></encryption>',
      }),
  ],
  ['truncated', async () => (await epub('Cut')).subarray(0, 900)],
  ['neither an EPUB', () => zip({ 'a.txt': 'a' })],
  ['unknown format', () => seeded('noise').bytes(5000)],
  ['PDF', () => '%PDF-1.7\n'],
  ['cut short', () => '[{"title": "Kept out"}, {"title": "Cu'],
  ['longer than 1 MiB', () => `title\nKept out\n${'x'.repeat(3_000_000)}`],
])('a file that is refused for "%s" says so, and changes nothing', async (cause, make) => {
  const before = await api.admin.count();
  expect(await api.admin.import(await make())).toMatchObject({
    status: 422,
    body: { message: expect.stringContaining(cause) },
  });
  expect(await api.admin.count()).toBe(before);
});

describe('export', () => {
  const empty = useStack();
  const exported = async (query) => {
    const { status, headers, body } = await api.admin.finish(api.admin.post(`/exports?${query}`));
    expect([status, headers.location]).toEqual([201, `${api.url}/files/${body.id}`]);
    return (await api.admin.download(body.id)).bytes;
  };
  const everything = async ({ admin }) => {
    const books = await admin.walk('/books');
    for (const book of books.filter(({ title }) => /Odd|Beauty|Gappy/.test(title))) {
      book.chapters = (
        await admin.walk(`/books/${book.id}/chapters?limit=1&fields=id,position,title,content,version`)
      ).map((chapter) => sha256(JSON.stringify(chapter)));
    }
    return books;
  };

  test('JSON Lines gives an empty stack equal books, and changes nothing in the same one', async () => {
    const odd = {
      title: ' Odd &amp;  one ',
      locale: 'fr',
      description: '<p>a\r\nb</p>',
      authors: ['Unknown', 'Last, First'],
      subjects: [],
      year: 0,
      translations: { en: { title: 'Odd' } },
    };
    const { id } = await api.admin.book(odd);
    await api.admin.put(`/books/${id}`, odd);
    for (const n of [1, 2, 3])
      await api.admin.post(`/books/${id}/chapters`, { title: `Part ${n}`, content: `${n}`.repeat(2_000_000) });
    const [file, before] = [await exported('format=jsonl'), await everything(api)];
    const importInto = async ({ admin }) =>
      (await admin.import(undefined, `?fileId=${(await admin.upload(file)).body.id}`)).body;

    expect(await importInto(empty)).toMatchObject({ created: before.length, rejected: 0, warnings: 0 });
    expect(await everything(empty)).toEqual(before);
    expect(await importInto(api)).toMatchObject({ created: 0, updated: 0, rejected: 0 });
    expect(await everything(api)).toEqual(before);
  });

  test('CSV takes the filters, and has each book once', async () => {
    await api.admin.book({ title: 'Twice twiddled' });
    const file = await exported('format=csv&q=twi');
    expect(file.toString().trimEnd().split('\r\n')).toHaveLength(1 + 61);
    expect(counts(await api.admin.import(file))).toBe('61 0 0 61 0 0');
    expect(await exported('year=1')).toHaveLength(0);
  });
});
