import { beforeAll, expect, test } from 'vitest';
import { shelfHeadKey } from '../../shared/shelves/keys.ts';
import { epub } from '../support/archives.ts';
import { faults } from '../support/client.ts';
import { useStack } from '../support/stack.ts';

// Each of these requests is stopped by one check, and by no other.

const api = useStack();
const TUS = { 'tus-resumable': '1.0.0', 'upload-length': '3', 'content-type': 'application/offset+octet-stream' };
const made = {};

beforeAll(async () => {
  made.book = (await api.admin.book({ title: 'Host' })).id;
  made.task = (await api.admin.post('/books', [{ title: 'Bulk' }])).headers.location.split('/').at(-1);
  made.file = (await api.admin.upload(Buffer.from('title\nA'))).body.id;
  made.open = (await api.admin.post('/chunkedUpload', 'a')).body.uploadId;
  for (const [name, bytes] of [
    ['begun', 'a'],
    ['finished', 'abc'],
  ])
    made[name] = (await api.admin.post('/tus', bytes, TUS)).headers.location.split('/').at(-1);
  made.endless = 'x'.repeat(3000);
});

const metadata = (text) => ({ ...TUS, 'upload-metadata': text });

test.each(
  [
    ['a translation under no language tag', 422, 'PUT /books/{book}/translations/1', { title: 'x' }],
    ['deleting a translation that there is not', 404, 'DELETE /books/{book}/translations/fr'],
    ['a chapter of a book whose id could be no key', 404, 'POST /books/{endless}/chapters', { title: 'x' }],
    ['the report of a task that is no import', 404, 'GET /imports/{task}'],
    ['an import of both a body and a file', 400, 'POST /imports?fileId={file}', 'title\nB'],
    ['an import of nothing', 400, 'POST /imports'],
    [
      'an Idempotency-Key of 256 characters',
      400,
      'POST /books',
      { title: 'x' },
      { 'idempotency-key': 'k'.repeat(256) },
    ],
    ['another username', 422, 'PUT /users/admin', { username: 'other' }],
    ['a user under a stale ETag', 412, 'PUT /users/admin', { fullName: 'Late' }, { 'if-match': '"stale"' }],
    ['the offset of an upload that is a file by now', 404, 'GET /chunkedUpload?uploadId={file}'],
    ['tus on an upload that has no length', 404, 'HEAD /tus/{open}', undefined, TUS],
    ['tus without its version', 412, 'POST /tus', undefined, { 'upload-length': '3' }],
    ['first bytes of another media type', 415, 'POST /tus', 'a', { ...TUS, 'content-type': 'text/plain' }],
    ['an empty chunk at the wrong offset', 409, 'PATCH /tus/{begun}', undefined, { ...TUS, 'upload-offset': '2' }],
    ['abandoning an upload that is a file by now', 409, 'DELETE /tus/{finished}', undefined, TUS],
    ['metadata that is not base64', 400, 'POST /tus', undefined, metadata('filename a.pdf')],
    ['metadata of more than 4,096 characters', 400, 'POST /tus', undefined, metadata(`notes ${'A'.repeat(4096)}`)],
    ['metadata with another size', 400, 'POST /tus', undefined, metadata(`size ${btoa('4')}`)],
    ['metadata with an unknown book', 422, 'POST /tus', undefined, metadata(`bookId ${btoa('none')}`)],
  ].map(([what, status, request, body, headers]) => ({ what, status, request, body, headers })),
)('$what is $status', async ({ status, request, body, headers }) => {
  const [method, path] = request.replace(/\{(\w+)\}/, (_, name) => made[name]).split(' ');
  expect((await api.admin.send(method, path, body, headers)).status).toBe(status);
});

test('a reader learns nothing of another user from a bad body', async () => {
  expect((await (await api.user('nosy', 'reader')).put('/users/admin', { role: 'king' })).status).toBe(404);
});

test('a page of chapters that would be too large is refused before their texts are read', async () => {
  const path = `/books/${made.book}/chapters`;
  for (const title of ['1', '2', '3']) await api.admin.post(path, { title, content: 'x'.repeat(2_000_000) });
  const [whole, heads] = [await api.admin.get(`${path}?fields=content`), await api.admin.get(path)];
  expect([whole.status, whole.cost]).toEqual([400, heads.cost]);
});

test('an EPUB without a title is refused, and one that belongs to a book stays with it', async () => {
  expect((await api.admin.import(await epub(''))).body.message).toContain('no usable title');
  const { id } = (await api.admin.upload(await epub('Another'), { filename: 'a.epub', bookId: made.book })).body;
  expect((await api.admin.import(undefined, `?fileId=${id}`)).body.books).toEqual([`${api.url}/books/${made.book}`]);
  expect((await api.admin.get(`/files/${id}`)).body.bookId).toBe(made.book);
});

test('a shelf that counts itself full takes no more', async () => {
  const { id } = (await api.items('Users')).find(({ sk }) => sk === 'admin');
  await api.put('Catalog', { ...shelfHeadKey(id), entries: 20_000 });
  expect(faults(await api.admin.put(`/users/admin/books/${made.book}`, {}))).toEqual(['undefined limit_exceeded']);
});

test('a cursor into a title list that has been dropped is refused', async () => {
  await api.admin.book({ title: 'Second' });
  const { nextCursor } = (await api.admin.get('/books?sort=title&limit=1')).body.pagination;
  const cursor = Buffer.from(Buffer.from(nextCursor, 'base64url').toString().replace('en@', 'sv@')).toString(
    'base64url',
  );
  expect(faults(await api.admin.get(`/books?sort=title&cursor=${cursor}`))).toEqual(['cursor field_invalid']);
});

test('an item of a later format is refused rather than misread', async () => {
  api.expectsServerErrors = true;
  const { id } = await api.admin.book({ title: 'From the future' });
  await api.put('Catalog', { ...(await api.traces(id)).find(({ sk }) => sk === 'book'), v: 1000 });
  expect((await api.admin.get(`/books/${id}`)).status).toBe(500);
});
