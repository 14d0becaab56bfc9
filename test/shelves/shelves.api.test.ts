import { beforeAll, expect, test } from 'vitest';
import { faults, times } from '../support/client.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();
const SHELF = '/users/reader/books';
let reader;
let books;

beforeAll(async () => {
  reader = await api.user('reader', 'reader');
  books = [];
  for (const book of [
    { title: 'Zebra', year: 1, translations: { es: { title: 'Cebra' } } },
    { title: 'Moth', authors: ['Homer'] },
    { title: 'Newt', year: 1 },
  ]) {
    books.push(await api.admin.book(book));
  }
});

test('PUT puts a book on the shelf, and then changes its entry', async () => {
  const path = `${SHELF}/${books[0].id}`;
  const first = await reader.put(path, { status: 'wanted' });
  expect(first).toMatchObject({
    status: 201,
    headers: { location: api.url + path },
    body: { ...books[0], shelf: { status: 'wanted' } },
  });
  expect((await reader.put(path, { status: 'read', rating: 5 }, { 'if-match': first.headers.etag })).status).toBe(204);
  expect((await reader.put(path, { rating: 1 }, { 'if-match': first.headers.etag })).status).toBe(412);
  expect((await reader.get(`${path}?lang=es&fields=title,shelf`)).body).toEqual({
    title: 'Cebra',
    shelf: { status: 'read', rating: 5, addedAt: first.body.shelf.addedAt },
  });
  expect(faults(await reader.put(path, { status: 'lost', rating: 6 }))).toEqual([
    'status field_invalid',
    'rating field_invalid',
  ]);
  expect((await reader.put(`${SHELF}/none`, {})).status).toBe(404);
  expect((await reader.put(`${SHELF}/${books[1].id}`)).status).toBe(201);
  expect((await reader.get(`${SHELF}/${books[1].id}/authors`)).body.entities).toEqual([{ name: 'Homer' }]);
});

test('a shelf sorts, filters and pages as the catalogue does, at a cost of its own', async () => {
  expect(await reader.titles(`${SHELF}?sort=title&limit=1`)).toEqual(['Moth', 'Zebra']);
  expect(await reader.titles(`${SHELF}?sort=title`, { 'accept-language': 'es' })).toEqual(['Cebra', 'Moth']);
  expect(await reader.titles(`${SHELF}?year=1&status=read&q=zeb`)).toEqual(['Zebra']);
  const { cost } = await reader.get(`${SHELF}?sort=title`);
  await api.admin.finish(
    api.admin.post(
      '/books',
      times(60, (n) => ({ title: `Filler ${n}` })),
    ),
  );
  expect((await reader.get(`${SHELF}?sort=title`)).cost).toEqual(cost);
});

test('a deleted book leaves every shelf and count, and clearing a shelf leaves the books', async () => {
  await reader.put(`${SHELF}/${books[2].id}`, { status: 'reading' });
  await api.admin.delete(`/books/${books[0].id}`);
  expect([
    (await reader.get(`${SHELF}/count`)).body.count,
    (await reader.get(`${SHELF}/${books[0].id}`)).status,
  ]).toEqual([2, 404]);
  await reader.delete(`${SHELF}?status=reading`);
  expect(await reader.titles(SHELF)).toEqual(['Moth']);
  expect((await reader.delete(SHELF)).status).toBe(204);
  expect([await reader.titles(SHELF), await reader.count('title=moth')]).toEqual([[], 1]);
});

test('an entry has dates, a review and notes, which a released client’s PUT keeps and null clears', async () => {
  const critic = await api.user('critic', 'reader');
  const path = `/users/critic/books/${(await api.admin.book({ title: 'Reviewed' })).id}`;
  const later = { startedOn: '2024-02-29', finishedOn: '2024-03-01', review: 'é'.repeat(20_000), notes: 'Secret' };
  const shelf = async () => (await critic.get(path)).body.shelf;
  await critic.put(path, { status: 'read', ...later });
  await critic.put(path, { rating: 3 });
  const { addedAt } = await shelf();
  expect(await critic.walk('/users/critic/books?fields=shelf')).toEqual([{ shelf: { rating: 3, ...later, addedAt } }]);
  expect((await critic.get('/users/critic/books/count')).cost.read).toBeLessThan(8);
  await critic.put(path);
  await critic.put(path, { review: null, startedOn: null });
  expect(await shelf()).toEqual({ finishedOn: '2024-03-01', notes: 'Secret', addedAt });
  expect(faults(await critic.put(path, { startedOn: '2023-02-29', notes: 'x'.repeat(20_001) }))).toEqual([
    'startedOn field_invalid',
    'notes field_too_long',
  ]);

  const ways = [
    () => critic.put(path, { notes: null }),
    () => critic.delete(path),
    () => api.admin.delete('/users/critic').then(api.sweep),
  ];
  for (const forget of ways) {
    await critic.put(path, { notes: 'Secret' });
    await forget();
    expect(await api.traces('Secret')).toEqual([]);
  }
});

test('a shelf is ordered by rating or by the day that a book was finished, with those that have neither last', async () => {
  const rater = await api.user('rater', 'reader');
  const ENTRIES = {
    Plain: {},
    Good: { rating: 4, finishedOn: '2025-12-31' },
    Poor: { rating: 2, finishedOn: '2026-01-01' },
  };
  for (const [title, entry] of Object.entries(ENTRIES))
    await rater.put(`/users/rater/books/${(await api.admin.book({ title })).id}`, entry);
  const by = (sort) => rater.titles(`/users/rater/books?sort=${sort}&limit=1`);
  expect(await by('-rating')).toEqual(['Good', 'Poor', 'Plain']);
  expect(await by('rating')).toEqual(['Poor', 'Good', 'Plain']);
  expect(await by('-finishedOn')).toEqual(['Poor', 'Good', 'Plain']);
});
