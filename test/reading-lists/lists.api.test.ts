import { beforeAll, expect, test } from 'vitest';
import { newId } from '../../shared/ids.ts';
import { faults, inParallel, statuses, times } from '../support/client.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();
let emma, kim, ulysses;

beforeAll(async () => {
  emma = (await api.admin.book({ title: 'Emma', authors: ['Jane Austen'], year: 1815 })).id;
  kim = (await api.admin.book({ title: 'Kim', year: 1901, translations: { fr: { title: 'Le Kim' } } })).id;
  ulysses = (await api.admin.book({ title: 'Ulysses', authors: ['James Joyce'], year: 1922 })).id;
});

const made = async (list) => (await api.admin.post('/lists', list)).headers.location;
const read = async (path) => (await api.anonymous.get(path)).body;

test('a list is made once for a key, read by anyone, replaced, patched and deleted', async () => {
  const sent = { title: 'Spring', description: 'For year 9', bookIds: [ulysses, emma], featured: true };
  const post = () => api.admin.post('/lists', sent, { 'idempotency-key': 'spring' });
  const [{ status, body, headers }, again] = [await post(), await post()];
  const path = `/lists/${body.id}`;
  expect({ status, body, location: headers.location, again: again.body }).toEqual({
    status: 201,
    body: { id: body.id, ...sent, version: 1 },
    location: api.url + path,
    again: body,
  });
  expect(await read(path)).toEqual(body);

  const move = [
    { op: 'add', path: '/bookIds/-', value: kim },
    { op: 'move', from: '/bookIds/1', path: '/bookIds/0' },
  ];
  expect((await api.admin.patch(path, move, { 'if-match': headers.etag })).status).toBe(204);
  expect(await api.anonymous.titles(`${path}/books`)).toEqual(['Emma', 'Ulysses', 'Kim']);
  expect((await api.admin.put(path, { title: 'Late' }, { 'if-match': headers.etag })).status).toBe(412);
  expect((await api.admin.delete(path, { 'if-match': headers.etag })).status).toBe(412);
  expect(faults(await api.admin.put(path, { title: 'Late', version: 1 }))).toEqual(['version version_conflict']);

  expect((await api.admin.put(path, { title: 'Bare', version: 2 })).status).toBe(204);
  expect(await read(path)).toEqual({ id: body.id, title: 'Bare', bookIds: [], featured: false, version: 3 });
  expect((await api.admin.delete(path)).status).toBe(204);
  const after = [
    api.admin.get(path),
    api.admin.get(`${path}/books`),
    api.admin.put(path, sent),
    api.admin.delete(path),
  ];
  expect(statuses(await Promise.all(after))).toEqual([404, 404, 404, 404]);
});

test('a list that cannot be is refused, with the place of each bad book', async () => {
  const refused = async (list) => faults(await api.admin.post('/lists', list));
  expect(await refused({ title: ' ', featured: 'yes', bookIds: ['x'], owner: 'me' })).toEqual([
    'title field_mandatory',
    'bookIds.0 field_invalid',
    'featured field_invalid',
    'owner field_unknown',
  ]);
  expect(await refused({ title: 'T', bookIds: [emma, newId(), kim, emma] })).toEqual([
    'bookIds.1 field_invalid',
    'bookIds.3 already_exists',
  ]);
  expect(await refused({ title: 'T', bookIds: times(501, () => newId()) })).toEqual(['bookIds field_too_long']);
  expect(await read('/lists/count?title=T')).toEqual({ count: 0 });
});

test('its books are a collection of books, in its own order unless another is asked for', async () => {
  const path = `${await made({ title: 'Three', bookIds: [kim, ulysses, emma] })}/books`;
  const titles = (query) => api.anonymous.titles(`${path}?${query}`);
  expect({
    paged: await titles('limit=1'),
    backwards: await titles('sort=-position&limit=2'),
    byYear: await titles('sort=year&limit=2'),
    inFrench: await titles('sort=title&lang=fr'),
    filtered: await titles('q=jam'),
    counted: await read(`${path}/count?year=1815`),
  }).toEqual({
    paged: ['Kim', 'Ulysses', 'Emma'],
    backwards: ['Emma', 'Ulysses', 'Kim'],
    byYear: ['Emma', 'Kim', 'Ulysses'],
    inFrench: ['Emma', 'Le Kim', 'Ulysses'],
    filtered: ['Ulysses'],
    counted: { count: 1 },
  });
  const { nextCursor } = (await read(`${path}?limit=1`)).pagination;
  expect(await titles(`cursor=${nextCursor}`)).toEqual(['Ulysses', 'Emma']);
});

test('lists are found by title, by being featured and by a book', async () => {
  const { id } = await api.admin.book({ title: 'Sought' });
  const zebra = await made({ title: 'Zebras', bookIds: [id], featured: true });
  await made({ title: 'Éclairs', bookIds: [emma, id] });
  await made({ title: 'Apples', featured: true });
  const titles = (query) => api.anonymous.titles(`/lists?${query}`);
  expect(await titles('featured=true&sort=title')).toEqual(['Apples', 'Zebras']);
  expect(await titles(`bookId=${id}&limit=1`)).toEqual(['Zebras', 'Éclairs']);
  expect(await titles(`bookId=${id}&sort=title`)).toEqual(['Éclairs', 'Zebras']);
  expect(await titles(`bookId=${id}&featured=false`)).toEqual(['Éclairs']);
  expect(await titles('title=eclairs')).toEqual(['Éclairs']);
  expect((await api.anonymous.get(`/lists?bookId=${id}&bookId=${emma}`)).status).toBe(400);

  await api.admin.put(zebra, { title: 'Zebras' });
  expect({ featured: await titles('featured'), withBook: await titles(`bookId=${id}`) }).toEqual({
    featured: ['Apples'],
    withBook: ['Éclairs'],
  });
});

test('a deleted book leaves every list, each of which gets a new version', async () => {
  const { id } = await api.admin.book({ title: 'Withdrawn' });
  const paths = await inParallel(3, (n) => made({ title: `Holder ${n}`, bookIds: [emma, id, kim] }));
  const { etag } = (await api.admin.get(paths[0])).headers;
  await api.admin.delete(`/books/${id}`);
  for (const path of paths) expect(await read(path)).toMatchObject({ bookIds: [emma, kim], version: 2 });
  expect((await api.admin.get(paths[0], { 'if-none-match': etag })).status).toBe(200);
});

test('a list goes out and comes back as XML, and its links lead on', async () => {
  const path = await made({ title: '<Tom & Jerry>', bookIds: [kim], featured: true });
  const xml = (await api.admin.get(path, { accept: 'application/xml' })).text;
  expect(xml).toContain(`<bookIds><bookId>${kim}</bookId></bookIds>`);
  expect((await api.admin.put(path, xml, { 'content-type': 'application/xml' })).status).toBe(204);
  const { _links, ...list } = (await api.admin.get(path, { accept: 'application/hal+json' })).body;
  expect(list).toMatchObject({ title: '<Tom & Jerry>', bookIds: [kim], featured: true, version: 2 });
  expect(await api.admin.titles(_links.books.href)).toEqual(['Kim']);
});

test('beneath /lists, paths are told apart as the gateway tells others', async () => {
  const path = await made({ title: 'Routed' });
  const answer = async (method, target) => {
    const { status, headers } = await api.admin.send(method, target);
    return [status, headers.allow].filter(Boolean).join(' ');
  };
  expect({
    fixedStep: await answer('DELETE', '/lists/count'),
    options: await answer('OPTIONS', `${path}/books`),
    trailingSlash: await answer('GET', `${path}/`),
    encodedSlash: await answer('GET', `${path}%2Fbooks`),
    badEscape: await answer('GET', '/lists/%E0'),
    tooDeep: await answer('GET', `${path}/books/count/more`),
  }).toEqual({
    fixedStep: '405 GET, HEAD, OPTIONS',
    options: '204 GET, HEAD, OPTIONS',
    trailingSlash: '200',
    encodedSlash: '404',
    badEscape: '404',
    tooDeep: '404',
  });
});
