import { stringify } from 'csv-stringify/sync';
import { beforeEach, expect, test } from 'vitest';
import { times } from '../support/client.ts';
import { isbn, seeded } from '../support/random.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();
const csv = (rows) => stringify(rows, { header: true, columns: [...new Set(rows.flatMap(Object.keys))] });
const counts = ({ body }) => `${body.created} ${body.updated} ${body.unchanged}`;
const ISBN = isbn(7);

beforeEach(async () => {
  for (const { id } of await api.admin.walk('/books')) await api.admin.delete(`/books/${id}`);
});

const emma = { title: 'Emma', author: 'Jane Austen' };
const byIsbn = (title, more) => ({ title, isbn: ISBN, ...more });
const PAIRS = [
  ['one', byIsbn('The Hobbit'), byIsbn('Hobbit, or There and Back Again')],
  ['one', byIsbn('Moby-Dick'), byIsbn('MobyDick')],
  ['one', byIsbn('War and Peace'), byIsbn('Война и мир')],
  ['one', byIsbn('Harbour Tales', { subtitle: 'Ebb Tide' }), byIsbn('Ebb Tide')],
  ['one', byIsbn('Poems', { volume: 'Vol. II' }), byIsbn('Poems', { volume: '2', year: 1900 })],
  ['one', byIsbn('三国演义'), byIsbn('三国志演义')],
  ['two', byIsbn('The Hobbit'), byIsbn('The Odyssey')],
  ['two', byIsbn('Mort (Discworld, #4)'), byIsbn('Eric (Discworld, #9)')],
  ['two', byIsbn('Poems', { volume: '1' }), byIsbn('Poems', { volume: '2' })],
  ['two', byIsbn('Physics Grade XI (Science)'), byIsbn('Physics Grade XII (Science)')],
  ['two', byIsbn('Class 10A Reader'), byIsbn('Class 11A Reader')],
  ['two', byIsbn('Atlas 2019 for Schools'), byIsbn('Atlas 2020 for Schools')],
  ['two', byIsbn('3rd Grade Sums'), byIsbn('Fourth Grade Sums')],
  ['two', byIsbn('Sums: Year 1, Term 2'), byIsbn('Sums: Year 2, Term 1')],
  ['two', byIsbn('Biology Workbook'), byIsbn('Biology 2 Workbook')],
  ['two', byIsbn('五年级数学'), byIsbn('六年级数学')],
  ['one', byIsbn('Physics Grade XI'), byIsbn('Physics, grade 11 (Science)')],
  ['one', byIsbn('20,000 Leagues Under the Sea'), byIsbn('Twenty Thousand Leagues Under the Sea')],
  ['one', byIsbn('Catch-22'), byIsbn('Catch-22: 50th Anniversary Edition')],
  ['one', byIsbn('I, Robot'), byIsbn('Robot')],
  ['two', byIsbn('Naruto, Vol. 1'), byIsbn('Naruto, Vol. 2')],
  ['two', byIsbn('ノルウェイの森（上）'), byIsbn('ノルウェイの森（下）')],
  ['two', byIsbn('Works', { subtitle: 'Poetry' }), byIsbn('Works', { subtitle: 'Letters' })],
  ['one', { title: 'Emma', oclc: '12' }, { title: 'Emma: a novel', oclc: 'ocm00012', year: 1900 }],
  ['one', byIsbn('Emma'), { title: 'Emma', isbn: `${isbn(8)}, ${ISBN}` }],
  ['two', { title: 'Emma', oclc: '12' }, { title: 'Walden', oclc: '12' }],
  ['two', { title: 'Emma', oclc: '12' }, { title: 'Emma: a novel', goodreads_id: '12' }],
  ['one', emma, { title: 'EMMA', author: 'Austen, Jane', isbn: ISBN, year: 1815 }],
  [
    'one',
    { ...emma, edition: '2nd ed.', language: 'en-GB' },
    { ...emma, edition: 'Second edition', language: 'English' },
  ],
  ['two', emma, { title: 'Emma' }],
  ['two', { ...emma, isbn: ISBN }, { ...emma, isbn: isbn(8) }],
  ...['subtitle', 'volume', 'edition', 'publisher', 'translator'].map((name) => [
    'two',
    { ...emma, [name]: 'Aa Bb' },
    { ...emma, [name]: 'Cc Dd' },
  ]),
  ['two', { ...emma, language: 'en' }, { ...emma, language: 'fr' }],
  ['two', { ...emma, year: 1815 }, { ...emma, year: 1816 }],
  ['two', { ...emma, series: 'Novels #1' }, { ...emma, series: 'Novels #2' }],
  ['one', { title: 'Report', year: 1900 }, { title: 'Report', year: 1900, pages: 5 }],
  ['two', { title: 'Report' }, { title: 'Report', year: 1900 }],
];

// One import for all of them: each pair gets titles and numbers of its own.
test('two rows are one book or two, in either order, and stay so', async () => {
  const rows = PAIRS.flatMap(([, ...pair], n) =>
    [pair, pair.toReversed()].flatMap((ordered, turn) => {
      const k = 2 * n + turn;
      const own = ([name, value]) => {
        if (name === 'isbn') return [name, value.replaceAll(isbn(8), isbn(2000 + k)).replaceAll(ISBN, isbn(1000 + k))];
        return [name, /oclc|goodreads/.test(name) ? value + k : value];
      };
      const isNumbered = ordered.every((row) => row.isbn === ISBN);
      return ordered.map((row) => ({
        ...Object.fromEntries(Object.entries(row).map(own)),
        ...(!isNumbered && { title: row.title.replace(/^\w+/, (word) => `${word}x${k}`) }),
        tags: `pair ${k}`,
      }));
    }),
  );
  const rehearsed = await api.admin.import(csv(rows), '?dryRun=true');
  expect(counts(await api.admin.import(csv(rows)))).toBe(counts(rehearsed));
  const books = await api.admin.walk('/books?limit=200');
  const found = (k) => ['none', 'one', 'two'][books.filter(({ subjects }) => subjects.includes(`pair ${k}`)).length];
  expect(PAIRS.map(([, ...pair], n) => [found(2 * n), found(2 * n + 1), ...pair])).toEqual(
    PAIRS.map(([count, ...pair]) => [count, count, ...pair]),
  );
  expect(counts(await api.admin.import(csv(rows.toReversed())))).toBe(`0 0 ${rows.length}`);
});

test('a book that is kept apart has the ISBN among its identifiers, and the warning names both', async () => {
  const file = csv([byIsbn('Emma', { author: 'Jane Austen' }), byIsbn('Walden')]);
  for (const query of ['?overwrite=true&dryRun=true', '?overwrite=true'])
    expect((await api.admin.import(file, query)).body).toMatchObject({
      created: 2,
      problems: [{ line: 3, field: 'isbn', message: expect.stringMatching(/"Walden".*"Emma"/) }],
    });
  expect(await api.admin.titles(`/books?identifier=isbn:${ISBN}`)).toEqual(['Walden']);
  expect(counts(await api.admin.import(file, '?overwrite=true'))).toBe('0 0 2');
  await api.admin.import(csv([byIsbn('Persuasion')]), '?overwrite=true');
  expect(await api.admin.titles('/books?sort=title')).toEqual(['Persuasion', 'Walden']);
});

test('a file in another language adds a translation, and one that only says so adds none', async () => {
  const path = `/books/${(await api.admin.book({ title: 'The Trial', isbn: ISBN })).id}`;
  await api.admin.import(csv([byIsbn('The Trial', { description: 'A clerk.' })]), '', { 'content-language': 'nl' });
  await api.admin.import(csv([byIsbn('Der Prozess', { subtitle: 'Roman' })]), '', { 'content-language': 'de' });
  await api.admin.import(csv([byIsbn('Der Prozess', { description: 'Ein Prokurist.' })]));
  expect((await api.admin.get(`${path}?fields=subtitle,description,translations`)).body).toEqual({
    description: 'A clerk.',
    translations: { de: { title: 'Der Prozess', subtitle: 'Roman', description: 'Ein Prokurist.' } },
  });
});

test('a row that could be either of two books says so', async () => {
  const { body } = await api.admin.import(
    csv([
      { ...emma, year: 1815 },
      { ...emma, year: 1900 },
      { ...emma, pages: 5 },
    ]),
  );
  expect(body).toMatchObject({
    created: 2,
    updated: 1,
    problems: [{ line: 4, message: expect.stringContaining('any of 2') }],
  });
});

test('whatever a file’s rows, importing it again in another order adds no book and no copy', async () => {
  const random = seeded(process.env.MATCHING_SEED ?? 'matching');
  const maybe = (values) => random.pick([...values, '', '']);
  let barcodes = 0;
  const rows = times(12, (group) =>
    times(10, () => ({
      title: `${random.pick(['Alpha', 'Alpha', 'Omega'])}${group}`,
      author: random.pick(['Jane Austen', 'Jane Austen', '']),
      isbn: maybe([isbn(group), isbn(100 + group), '', '']),
      volume: maybe(['1', '2', '']),
      year: maybe([1900, 1901]),
      barcode: maybe([`b${barcodes++}`]),
      location: maybe(['Annex']),
    })),
  ).flat();
  const stock = async () =>
    (await api.items('Catalog'))
      .filter(({ pk }) => /^(book|copies)#/.test(pk))
      .map(({ pk, sk }) => `${pk} ${sk}`)
      .sort();
  await api.admin.import(csv(rows));
  const before = await stock();
  expect(before.filter((key) => key.startsWith('copies'))).toHaveLength(
    rows.filter(({ barcode, location }) => barcode || location).length,
  );
  for (const order of [
    rows,
    rows
      .map((row) => [random.bytes(2).toString('hex'), row])
      .sort()
      .map(([, row]) => row),
  ]) {
    await api.admin.import(csv(order));
    expect(await stock()).toEqual(before);
  }
});

test('a row that is taken for a book of another title is said to be', async () => {
  await api.admin.import(csv([byIsbn('The Hobbit', { subtitle: 'There and Back', author: 'A' })]));
  const problemsOf = async (title) => (await api.admin.import(csv([byIsbn(title, { author: 'A' })]))).body.problems;
  expect(await problemsOf('Hobbit Annotated')).toMatchObject([
    { field: 'title', message: expect.stringContaining('"Hobbit Annotated" is taken for the book "The Hobbit"') },
  ]);
  for (const title of ['THE HOBBIT!', 'The Hobbit: There and Back']) expect(await problemsOf(title), title).toEqual([]);
});

const REGISTER = `title,Made by,year,First out,Size
Tides,"Quill, Mara",1999,1950,2
Tides,Ivo Marsh,2001,1960,3
Salt,Mara Quill,,,`;
const MAPS = ['', 'Made by:authors', 'Made by:authors,First out:year', 'year:ignore,Size:volume', 'Made by:publisher'];

test.each(MAPS)('a file that was imported with map=%s adds no book under any other map', async (first) => {
  const imported = (map) => api.admin.import(REGISTER, map && `?map=${encodeURIComponent(map)}`);
  expect((await imported(first)).body.created).toBe(3);
  for (const map of MAPS) expect((await imported(map)).body.created, map).toBe(0);
});

test('a book that no import made is known whether or not the column of its authors is read', async () => {
  await api.admin.book({ title: 'Salt', authors: ['Mara Quill'] });
  await api.admin.book({ title: 'Tides', year: 1999 });
  expect(counts(await api.admin.import('title,Made by\nSalt,"Quill, Mara"'))).toBe('0 0 1');
  expect(counts(await api.admin.import('title,Made by\nSalt,Ivo Marsh'))).toBe('1 0 0');
  expect(counts(await api.admin.import('title,Made by,year\nTides,Mara Quill,1999', '?map=2:authors'))).toBe('0 1 0');
});

test('a barcode on a book of the same title names that book, unless it is plainly another', async () => {
  const row = { title: 'Tides', author: 'Mara Quill', year: 1999, volume: '1', barcode: 'T1' };
  await api.admin.import(csv([row]));
  const created = async (change) => (await api.admin.import(csv([{ ...row, ...change }]))).body.created;
  for (const change of [{ year: 1998 }, { author: '' }, { author: 'M. Quill' }])
    expect(await created(change), JSON.stringify(change)).toBe(0);
  for (const change of [{ title: 'Salt' }, { volume: '2' }, { author: 'Ivo Marsh' }])
    expect(await created(change), JSON.stringify(change)).toBe(1);
});
