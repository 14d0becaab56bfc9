import { describe, expect, test } from 'vitest';
import { faults, times } from '../support/client.ts';
import { image } from '../support/images.ts';
import { isbn, seeded } from '../support/random.ts';
import { useStack } from '../support/stack.ts';

const DAY = 86_400_000;
const api = useStack({ settings: { tokenTtlSeconds: 30 * 86_400, historyDays: 20 } });
const set = (client, path, member, value) => client.patch(path, [{ op: 'add', path: `/${member}`, value }]);
const newBook = async (book) => `/books/${(await api.admin.book(book)).id}`;

test('a history says who changed what, when and why, the newest first', async () => {
  const editor = await api.user('Editor', 'editor');
  const path = await newBook({ title: 'Dnue', isbn: isbn(1), subjects: ['Sand'], custom: { Level: 'B1', Box: '4' } });
  await editor.put(path, { title: 'Dune', isbn: isbn(1), year: 1965, custom: { Level: 'B2', Box: '4' } });
  await api.admin.put(`${path}/translations/fr`, { title: 'Dune (fr)' });
  await api.admin.put(`${path}/cover`, await image(40), { 'content-type': 'image/png' });
  const { headers } = await editor.import(`title,isbn,pages\nDune,${isbn(1)},412`);

  const revisions = await editor.walk(`${path}/revisions?limit=2`);
  const by = (changedBy, cause) => ({ changedBy, cause, changedAt: expect.any(String) });
  expect(revisions).toEqual([
    {
      version: 5,
      ...by('Editor', 'import'),
      taskId: headers.location.split('/').at(-1),
      changes: [{ member: 'pages', to: 412 }],
    },
    {
      version: 4,
      ...by('admin', 'edit'),
      changes: [{ member: 'cover', to: { width: 40, height: expect.any(Number) } }],
    },
    { version: 3, ...by('admin', 'edit'), changes: [{ member: 'translations.fr', to: { title: 'Dune (fr)' } }] },
    {
      version: 2,
      ...by('Editor', 'edit'),
      changes: [
        { member: 'title', from: 'Dnue', to: 'Dune' },
        { member: 'subjects', from: ['Sand'] },
        { member: 'custom.Level', from: 'B1', to: 'B2' },
        { member: 'year', to: 1965 },
      ],
    },
    { version: 1, ...by('admin', 'edit'), changes: [] },
  ]);
  const { updatedAt, createdAt } = (await editor.get(path)).body;
  expect([revisions[0].changedAt, revisions[4].changedAt]).toEqual([updatedAt, createdAt]);
  for (const accept of ['application/xml', 'text/csv', 'application/hal+json', 'text/plain'])
    expect((await editor.get(`${path}/revisions`, { accept })).text, accept).toContain('Dnue');
});

test('every version of a seeded run of edits reads as it did, and can be gone back to', async () => {
  const random = seeded('history');
  const some = (value) => (random.chance(0.6) ? value : null);
  const word = () => random.pick(['a', 'b', 'constructor', 'x.y']);
  const content = () => ({
    title: word(),
    locale: random.pick(['en', 'de']),
    year: some(random.int(1, 3)),
    description: some(word()),
    subjects: some(times(random.int(0, 2), word)),
    series: some([{ name: word(), number: some('1') }]),
    custom: some({ [word()]: word(), [word()]: '' }),
    translations: some({ [random.pick(['fr', 'es'])]: { title: word(), subtitle: some(word()) } }),
  });
  const path = await newBook(content());
  const seen = [(await api.admin.get(path)).body];
  for (let n = 0; n < 12; n++) {
    expect((await api.admin.put(`${path}?original=true`, content())).status).toBe(204);
    seen.push((await api.admin.get(path)).body);
  }
  for (const book of seen) {
    expect((await api.admin.get(`${path}/revisions/${book.version}`)).body).toEqual(book);
    const { status, headers } = await api.admin.post(`${path}/reversals`, { version: book.version });
    expect(status).toBe(204);
    const now = await api.admin.get(path, { 'if-none-match': headers.etag });
    expect(now.status).toBe(304);
    expect((await api.admin.get(path)).body).toEqual({
      ...book,
      version: seen.length + book.version,
      updatedAt: expect.any(String),
    });
  }
  expect((await api.admin.get(`${path}/revisions?limit=1`)).body.entities[0].cause).toBe('reversal');
});

test('a version behind a revision that has expired before its elders is not made up from the others', async () => {
  const path = await newBook({ title: 'Gapped' });
  for (const [n, member] of ['year', 'pages', 'year'].entries()) await set(api.admin, path, member, n + 1);
  const revisions = await api.traces(`revisions#${path.slice(-26)}`);
  await api.remove(
    'Catalog',
    revisions.find(({ version }) => version === 3),
  );
  expect((await api.admin.get(`${path}/revisions/1`)).status).toBe(404);
});

test('going back is refused for a stale ETag, a version that never was and an ISBN that is taken', async () => {
  const path = await newBook({ title: 'First', isbn: isbn(2) });
  const { etag } = (await api.admin.get(path)).headers;
  await api.admin.put(path, { title: 'Second' });
  const back = (version, headers) => api.admin.post(`${path}/reversals`, { version }, headers);
  expect((await back(1, { 'if-match': etag })).status).toBe(412);
  expect(faults(await back(3))).toEqual(['version field_invalid']);
  await newBook({ title: 'Taker', isbn: isbn(2) });
  expect(faults(await back(1))).toEqual(['isbn already_exists']);
  expect((await api.admin.get(path)).body).toMatchObject({ title: 'Second', version: 2 });
  for (const version of ['0', '3', '1.0', 'x'])
    expect((await api.admin.get(`${path}/revisions/${version}`)).status).toBe(404);
});

test('a book of an earlier release has a history from its next change', async () => {
  const { id } = await api.admin.book({ title: 'Old' });
  const { maker: _maker, ...item } = (await api.traces(id)).find(({ sk }) => sk === 'book');
  await api.put('Catalog', { ...item, madeIn: 2, v: 2 });
  expect(await api.admin.walk(`/books/${id}/revisions`)).toEqual([]);
  await set(api.admin, `/books/${id}`, 'year', 1);
  expect(await api.admin.walk(`/books/${id}/revisions`)).toMatchObject([{ version: 2 }]);
  expect((await api.admin.get(`/books/${id}/revisions/1`)).body.title).toBe('Old');
});

describe('in write units', () => {
  const unitsOf = (item) => 2 * Math.ceil(item / 1024);
  /** The size that DynamoDB bills, to within the few bytes by which its numbers and lists are not their text. */
  const bytesOf = (item) =>
    Object.entries(item).reduce(
      (sum, [name, value]) => sum + name.length + Buffer.byteLength(value.byteLength ? value : `${value}`),
      0,
    );

  test('a change of under 2 KB costs at most four, however large its book', async () => {
    const random = seeded('cost');
    const noise = (length) => random.bytes(length).toString('base64').slice(0, length);
    const translations = Object.fromEntries(times(40, (n) => [`fr-x-t${n}`, { title: 'T', description: noise(1000) }]));
    const { id } = await api.admin.book({ title: 'Large', description: noise(1000), translations });
    await set(api.admin, `/books/${id}`, 'description', noise(1040));
    await set(api.admin, `/books/${id}`, 'translations/fr-x-t7/description', noise(1000));
    const revisions = (await api.traces(id)).filter(({ pk }) => pk.startsWith('revisions#'));
    expect(revisions.map((item) => unitsOf(bytesOf({ ...item, data: Buffer.from(item.data, 'base64') })))).toEqual([
      4, 4,
    ]);
  });

  test('a new book costs none, at any size', async () => {
    const books = times(40, (n) => ({ title: 'Sized', description: 'x'.repeat(560 + 8 * n) }));
    await api.admin.finish(api.admin.post('/books', books));
    const items = (await api.traces('Sized')).filter(({ sk }) => sk === 'book');
    const dearer = items.filter(
      ({ maker, ...bare }) => maker && unitsOf(bytesOf({ ...bare, maker }) + 10) > unitsOf(bytesOf(bare) - 2),
    );
    expect(dearer).toEqual([]);
    expect(new Set(items.map((item) => unitsOf(bytesOf(item))))).toEqual(new Set([2, 4]));
    expect(items.filter(({ maker }) => maker).length).toBeGreaterThan(20);
  });
});

test('a change is kept for historyDays', async () => {
  const path = await newBook({ title: 'One' });
  await set(api.admin, path, 'title', 'Two');
  api.pass(15 * DAY);
  await set(api.admin, path, 'title', 'Three');
  api.pass(6 * DAY);
  const versions = async () => (await api.admin.walk(`${path}/revisions`)).map(({ version }) => version);
  const statusOf = async (version) => (await api.admin.get(`${path}/revisions/${version}`)).status;
  expect({ versions: await versions(), first: await statusOf(1), second: await statusOf(2) }).toEqual({
    versions: [3],
    first: 404,
    second: 200,
  });
  await api.restart({ tokenTtlSeconds: 30 * 86_400, historyDays: 0 });
  api.pass(21 * DAY);
  expect({ versions: await versions(), second: await statusOf(2) }).toEqual({ versions: [], second: 404 });
});
