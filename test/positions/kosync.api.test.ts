import { beforeAll, expect, test } from 'vitest';
import { statuses, times } from '../support/client.ts';
import { overtaken } from '../support/faults.ts';
import { seeded } from '../support/random.ts';
import { TABLES, useStack } from '../support/stack.ts';
import { koreader, koreaderOf, md5, partialMd5 } from './koreader.ts';

// A user then keeps five documents that match no file, and the files are walked one at a time.
const api = useStack({ limitsDivisor: 200 });
const XPOINTER = '/body/DocFragment[3]/body/p[7]/text().12';
let [reader, kobo, early] = [];

async function withFile(size, filename = 'a.epub', bookId = undefined) {
  const bytes = seeded(`${size}`).bytes(size);
  const id = bookId ?? (await api.admin.book({ title: `Of ${size} bytes` })).id;
  const fileId = (await api.admin.upload(bytes, { filename, bookId: id })).body.id;
  return { id, fileId, document: partialMd5(bytes), path: `/users/reader/positions/${id}` };
}

beforeAll(async () => {
  reader = await api.user('reader', 'reader');
  kobo = await koreaderOf(api, reader, 'reader');
  early = [await withFile(700), await withFile(1024), await withFile(4100), await withFile(1_100_000)];
});

test('the fingerprint of a file that was there before the first sync is known, whatever its size', async () => {
  for (const { document, path, fileId } of early) {
    const { status, body } = await kobo.push(document, XPOINTER, 0.25, { metadata: { title: 'Ignored' } });
    expect([status, body]).toEqual([200, { document, timestamp: expect.closeTo(Date.now() / 1000, -2) }]);
    expect((await reader.get(path)).body).toMatchObject({
      fileId,
      locator: XPOINTER,
      percentage: 0.25,
      device: 'Kobo',
    });
    expect(await kobo.pull(document)).toEqual({
      ...body,
      progress: XPOINTER,
      percentage: 0.25,
      device: 'Kobo',
      device_id: 'K1',
    });
  }
});

test('a place from elsewhere comes back under another device’s id, but not one in another file', async () => {
  const epub = await withFile(2000);
  const pdf = await withFile(2001, 'a.pdf', epub.id);
  expect(await kobo.pull(epub.document)).toEqual({});
  await reader.put(epub.path, { fileId: epub.fileId, locator: XPOINTER, percentage: 0.5, device: 'Firefox' });
  expect(await kobo.pull(epub.document)).toMatchObject({
    progress: XPOINTER,
    device: 'Firefox',
    device_id: 'shelfstack',
  });
  expect(await kobo.pull(pdf.document)).toEqual({});
  await kobo.push(pdf.document, 12, 1.0001);
  await reader.put(epub.path, { fileId: epub.fileId, locator: XPOINTER, percentage: 0.6 });
  expect(await kobo.pull(pdf.document)).toMatchObject({ progress: '12', percentage: 1 });
});

test('a file is known by its name, unless another book’s has that too', async () => {
  const named = await withFile(3000, 'Ørnen.epub');
  await kobo.push(md5('Ørnen.epub'), XPOINTER, 0.1);
  expect((await reader.get(named.path)).body.percentage).toBe(0.1);
  const twin = await withFile(3001, 'Ørnen.epub');
  await api.sweep();
  await kobo.push(md5('Ørnen.epub'), XPOINTER, 0.2);
  expect([(await reader.get(named.path)).body.percentage, (await reader.get(twin.path)).status]).toEqual([0.1, 404]);
  await api.admin.delete(`/files/${twin.fileId}`);
  await kobo.pull(md5('Ørnen.epub'));
  expect(JSON.stringify(await api.items('Tasks')).match(new RegExp(`printed#${twin.fileId}`))).toBe(null);
});

test('a document that matches no file is kept, the oldest making room, and is placed once the library has it', async () => {
  const bytes = seeded('5000').bytes(5000);
  const documents = [...times(5, (n) => md5(`${n}`)), partialMd5(bytes)];
  for (const document of documents) await kobo.push(document, XPOINTER, 0.3);
  await kobo.push((await withFile(4999)).document, XPOINTER, 0.3);
  const kept = await Promise.all(
    [...documents, early[0].document].map(async (document) => 'progress' in (await kobo.pull(document))),
  );
  expect(kept).toEqual([false, ...times(6, () => true)]);
  const late = await withFile(5000);
  expect(await kobo.pull(late.document)).toMatchObject({ progress: XPOINTER });
  expect((await reader.get(late.path)).body.percentage).toBe(0.3);
  await reader.delete(late.path);
  await kobo.pull(late.document);
  expect((await reader.get(late.path)).status).toBe(404);
});

test('files are known again after the changes that told of them are lost', async () => {
  const { id, document, path } = await withFile(6000);
  for (const record of await api.items('Catalog', { withChanges: true }))
    if (record.pk.startsWith('changes#') && record.books.includes(id))
      await api.put('Catalog', { ...record, expiresAt: 1 });
  await api.sweep();
  await kobo.push(document, XPOINTER, 0.3);
  expect((await reader.get(path)).status).toBe(200);
});

test('a file that is deleted while it is sampled is passed over', async () => {
  const { document, fileId, path } = await withFile(900);
  const isSampling = ({ action, caller }) => action === 'GetObject' && caller?.name === 'positions';
  const [{ status }] = await overtaken(
    api,
    isSampling,
    () => kobo.push(document, '1', 0.1),
    () => api.admin.delete(`/files/${fileId}`),
  );
  expect([status, (await reader.get(path)).status]).toEqual([200, 404]);
  expect((await api.items('Tasks')).filter(({ pk, sk }) => pk.startsWith('print#') && sk === fileId)).toEqual([]);
});

test('its errors are those of KOReader’s own server', async () => {
  const put = (body, headers = kobo.headers) =>
    api.anonymous.put('/kosync/syncs/progress', body, { 'content-type': 'application/json', ...headers });
  const answers = [
    await put('{', {}),
    await api.anonymous.post('/kosync/users/create', { username: 'a', password: 'b' }, kobo.headers),
    await put({ progress: '1', percentage: 0, device: 'Kobo' }),
    await put('{'),
    await put({ document: 'a', percentage: 0, device: 'Kobo' }),
    await kobo.push('a', 'x'.repeat(2001), 0),
    await kobo.push('a/b', '1', 0),
  ];
  expect(answers.map(({ status, body }) => `${status} ${body.code}`)).toEqual([
    '401 2001',
    '402 2005',
    '403 2004',
    '403 2004',
    '403 2003',
    '403 2003',
    '403 2003',
  ]);
});

test('the MD5 serves only under /kosync, with its owner’s name, is stored nowhere, and ends with its key', async () => {
  const own = await koreaderOf(api, reader, 'reader');
  const plain = (await reader.post('/users/reader/keys', { name: 'Plain' })).body.key;
  expect((await own.auth()).body).toEqual({ authorized: 'OK' });
  const refused = [
    await koreader(api, 'admin', own.key).auth(),
    await koreader(api, 'reader', plain).auth(),
    await api.anonymous.get('/kosync/users/auth', { ...own.headers, 'x-auth-key': plain }),
    await api.anonymous.get(`/opds/files/${early[0].fileId}/a.epub?key=${own.key}`),
    await api.anonymous.get(`/opds/files/${early[0].fileId}/a.epub?key=${md5(own.key)}`),
  ];
  expect(statuses(refused)).toEqual(times(5, () => 401));
  expect(
    statuses([await api.as(md5(own.key)).get('/caller'), await api.anonymous.get('/caller', own.headers)]),
  ).toEqual([404, 404]);
  expect(JSON.stringify([await Promise.all(TABLES.map((table) => api.items(table))), api.logs])).not.toContain(
    md5(own.key),
  );
  await reader.delete(`/users/reader/keys/${own.id}`);
  expect((await own.auth()).status).toBe(401);
});
