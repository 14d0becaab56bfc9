import { expect, test } from 'vitest';
import { faults, times } from '../support/client.ts';
import { killAfter, onFirst, writes } from '../support/faults.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();
const read = async ({ id }) => (await api.admin.get(`/books/${id}`)).body;
const rename = (kind, from, to, query = '') => api.admin.finish(api.admin.post(`/renames${query}`, { kind, from, to }));
const idsIn = ({ body }) => body.results.map(({ location }) => location.slice(-26));

test('an author is renamed in every spelling and role, and joins one who is there', async () => {
  const books = [
    await api.admin.book({ title: 'A', authors: ['Le Gwin, Ursula', 'Other'], sortAuthor: 'Le Gwin' }),
    await api.admin.book({ title: 'B', authors: ['le guin, ursula', 'Other', 'URSULA LE GWIN'], sortAuthor: 'Guin' }),
    await api.admin.book({
      title: 'C',
      contributors: [
        { name: 'Ursula Le Gwin', role: 'editor' },
        { name: 'Ursula Le Gwin', role: 'translator' },
        { name: 'Ursula Le Guin', role: 'editor' },
      ],
    }),
  ];
  const bystander = await api.admin.book({ title: 'D', authors: ['Le Guin, Ursula', 'Ursula Le Gwinn'] });
  const ids = books.map(({ id }) => id);
  expect(idsIn(await rename('author', 'ursula le gwin', 'Ursula Le Guin', '?dryRun=true'))).toEqual(ids);
  expect(await Promise.all(books.map(read))).toEqual(books);

  expect(idsIn(await rename('author', 'ursula le gwin', 'Ursula Le Guin'))).toEqual(ids);
  const [a, b, c] = await Promise.all(books.map(read));
  expect([a.authors, a.sortAuthor]).toEqual([['Ursula Le Guin', 'Other'], undefined]);
  expect([b.authors, b.sortAuthor]).toEqual([['Ursula Le Guin', 'Other'], 'Guin']);
  expect(c.contributors.map(({ name, role }) => `${name} ${role}`)).toEqual([
    'Ursula Le Guin editor',
    'Ursula Le Guin translator',
  ]);
  expect(await read(bystander)).toEqual(bystander);
  expect((await api.admin.walk(`/books/${a.id}/revisions`))[0]).toMatchObject({ cause: 'rename', changedBy: 'admin' });
});

test('a series keeps its numbers, and a subject or a publisher can be removed', async () => {
  const book = await api.admin.book({
    title: 'E',
    series: [{ name: 'Earthsea' }, { name: 'earth-sea', number: '2' }],
    subjects: ['Sci-Fi', 'sci fi'],
    publisher: 'Acme & Co.',
  });
  await rename('series', 'Earth Sea', 'Earthsea');
  await rename('subject', 'SCI FI', null);
  await rename('publisher', 'acme and co', null);
  const { series, subjects, publisher } = await read(book);
  expect([series, subjects, publisher]).toEqual([[{ name: 'Earthsea', number: '2' }], undefined, undefined]);
  expect((await rename('subject', 'No such thing', 'Other')).body.results).toEqual([]);
});

test('a location is renamed on every copy, also on one that is withdrawn, and through a crash', async () => {
  const path = `/books/${(await api.admin.book({ title: 'F' })).id}/copies`;
  for (const copy of [{ location: 'Attic' }, { location: 'Hall' }, { location: 'ATTIC', condition: 'withdrawn' }])
    await api.admin.post(path, copy);
  const locations = async () => (await api.admin.walk(path)).map(({ location }) => location);
  expect(idsIn(await rename('location', 'attic', 'Loft', '?dryRun=true'))).toHaveLength(1);
  expect(await locations()).toEqual(['Attic', 'Hall', 'ATTIC']);

  const crashed = Promise.withResolvers();
  const crash = (call, proceed) => killAfter(call, proceed).finally(crashed.resolve);
  api.intercept(onFirst((call) => writes(call, 'Loft') && writes(call, 'copies#'), crash));
  const accepted = await api.admin.post('/renames', { kind: 'location', from: 'attic', to: 'Loft' });
  await crashed.promise;
  api.pass(100_000);
  await api.sweep();
  await api.admin.finish(accepted);
  expect(await locations()).toEqual(['Loft', 'Hall', 'Loft']);
  expect((await api.admin.walk('/tasks?type=rename')).at(-1).counts).toEqual({ updated: 1, unchanged: 0, rejected: 0 });
});

test('a book that the new name would make too large is refused alone, and all results can be listed', async () => {
  const books = times(60, (n) => ({
    title: `G${n}`,
    subjects: ['Short'],
    description: n === 7 ? 'x'.repeat(65_000) : '',
  }));
  await api.admin.finish(api.admin.post('/books', books));
  const accepted = await api.admin.post('/renames', { kind: 'subject', from: 'Short', to: 'Long'.repeat(200) });
  const { body } = await api.admin.finish(accepted);
  expect(body.results.map(({ status }) => status).sort()).toEqual([...times(59, () => 204), 422]);
  expect(await api.admin.walk(`${accepted.headers.location}/results?limit=25`)).toEqual(body.results);
  expect(await api.admin.titles('/books?subject=Short')).toEqual(['G7']);
});

test('a task that is not about single books has no results', async () => {
  const { location } = (await api.admin.post('/exports')).headers;
  expect((await api.admin.get(`${location}/results`)).status).toBe(404);
});

test('a rename must say what it is of, and what it is to be', async () => {
  const refused = async (body) => faults(await api.admin.post('/renames', body));
  expect(await refused({ kind: 'title', from: ' ' })).toEqual([
    'kind field_invalid',
    'from field_mandatory',
    'to field_mandatory',
  ]);
  expect(await refused({ kind: 'location', from: 'a', to: 'x'.repeat(201) })).toEqual(['to field_too_long']);
});
