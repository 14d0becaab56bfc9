import { beforeAll, expect, test } from 'vitest';
import { newId } from '../../shared/ids.ts';
import { inParallel, statuses, times } from '../support/client.ts';
import { overtaken, tearing, writes } from '../support/faults.ts';
import { useStack } from '../support/stack.ts';
import { koreaderOf, md5, partialMd5 } from './koreader.ts';

// A user then keeps five documents that match no file, and a list reads 250 positions.
const api = useStack({ limitsDivisor: 200 });
const LIST = '/users/reader/positions';
const writing = (text) => (call) => writes(call, text);
const printItems = async () => (await api.items('Tasks')).filter(({ pk }) => pk.startsWith('print'));
let [reader, kobo] = [];

async function withFile(title, bookId = undefined) {
  const id = bookId ?? (await api.admin.book({ title })).id;
  const bytes = Buffer.from(title);
  const fileId = (await api.admin.upload(bytes, { filename: `${title}.epub`, bookId: id })).body.id;
  const path = `${LIST}/${id}`;
  const place = (percentage) => reader.put(path, { fileId, locator: '1', percentage });
  return { id, path, place, document: partialMd5(bytes) };
}

beforeAll(async () => {
  reader = await api.user('reader', 'reader');
  kobo = await koreaderOf(api, reader, 'reader');
});

test('no file is sampled before the first sync, and of two first syncs the slower does not set the walk back', async () => {
  const { document, path } = await withFile('First');
  await api.sweep();
  expect(await printItems()).toEqual([]);

  const push = () => kobo.push(document, '1', 0.1);
  const [slower, walked] = await overtaken(api, writing('"printing"'), push, () => push().then(printItems));
  expect(statuses([slower, await reader.get(path)])).toEqual([200, 200]);
  expect(await printItems()).toEqual(walked);
});

test('a file whose change shows before it does is sampled all the same', async () => {
  const { id } = await api.admin.book({ title: 'Landing' });
  await api.sweep();
  const tear = { text: 'changes#', first: /^(?!file)/ };
  const [{ document, path }] = await tearing(api, tear, () => withFile('Landing', id), api.sweep);
  await kobo.push(document, '1', 0.1);
  expect((await reader.get(path)).status).toBe(200);
});

test('a document that makes room for others while it is being placed leaves no half of itself', async () => {
  const document = partialMd5(Buffer.from('Late'));
  await kobo.push(document, '1', 0.1);
  await withFile('Late');
  const crowd = async () => {
    for (const other of times(5, (n) => md5(`${n}`))) await kobo.push(other, '1', 0.1);
  };
  await overtaken(api, writing('isPlaced'), () => kobo.pull(document), crowd);
  expect(await kobo.pull(document)).toEqual({});
  expect((await api.items('Catalog')).filter(({ sk }) => sk === document)).toEqual([]);
});

test('a list that is read while a book is going into the bin does not take it for erased', async () => {
  const { id, path, place } = await withFile('Binned');
  await place(0.4);
  const tear = { text: 'changes#', first: /^book#\S+ book$/ };
  await tearing(
    api,
    tear,
    () => api.admin.delete(`/books/${id}`),
    () => reader.get(LIST),
  );
  await api.admin.post(`/bin/${id}/restoration`);
  expect((await reader.get(path)).body.percentage).toBe(0.4);
});

test('a conditional deletion does not take a position that has overtaken it', async () => {
  const { path, place } = await withFile('Overtaken');
  await place(0.1);
  const { etag } = (await reader.get(path)).headers;
  const [deleted] = await overtaken(
    api,
    writing('positions#'),
    () => reader.delete(path, { 'if-match': etag }),
    () => place(0.2),
  );
  expect([deleted.status, (await reader.get(path)).body.percentage]).toEqual([412, 0.2]);
});

test('only the first position in a chapter reads that chapter', async () => {
  const { id } = await api.admin.book({ title: 'Chapters' });
  const chapterId = (await api.admin.post(`/books/${id}/chapters`, { title: 'One' })).body.id;
  let reads = 0;
  api.intercept((call, proceed) => {
    if (call.action === 'Query' && JSON.stringify(call.input).includes(chapterId)) reads++;
    return proceed(call);
  });
  const soFar = [];
  for (const percentage of [0.1, 0.2]) {
    await reader.put(`${LIST}/${id}`, { chapterId, locator: '1', percentage });
    soFar.push(reads);
  }
  expect([soFar[0] > 0, soFar[1] - soFar[0]]).toEqual([true, 0]);
});

test('more positions than a list can read are refused, and not listed in part', async () => {
  const position = (await api.items('Catalog')).find(({ pk }) => pk.startsWith('positions#'));
  await inParallel(260, () => api.put('Catalog', { ...position, sk: newId() }));
  expect((await reader.get(LIST)).body.errors).toMatchObject([{ code: 'limit_exceeded' }]);
});
