import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { crcText } from '../../shared/files/file-records.ts';
import { faults, statuses } from '../support/client.ts';
import { killAfter, killBefore, onFirst, overtaken, writes } from '../support/faults.ts';
import { seeded, sha256 } from '../support/random.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();
const PART = 8 * 1024 * 1024;

const put = async (url, body) => (await fetch(url, { method: 'PUT', body })).status;

async function begin(bytes, more = {}) {
  const { status, headers, body } = await api.admin.post('/uploads', {
    filename: 'scan.bin',
    size: bytes.length,
    ...more,
  });
  const path = `/uploads/${body.id}`;
  const parts = (query = '') => api.admin.walk(`${path}/parts?limit=1${query}`);
  return {
    ...body,
    status,
    path,
    location: headers.location,
    parts,
    async send() {
      for (const { number, url } of await parts()) await put(url, bytes.subarray((number - 1) * PART, number * PART));
    },
    complete: (crc = crc32(bytes)) => api.admin.post(`${path}/completion`, { crc32: crcText(crc) }),
  };
}
const contentOf = async ({ id }) => (await api.admin.download(id)).bytes;

test('parts go straight to the bucket in any order, and become one file, once', async () => {
  const [bytes, book] = [seeded('direct').bytes(PART + 5), await api.admin.book({ title: 'Scanned' })];
  const details = { contentType: 'application/pdf', tags: ['scan'], bookId: book.id };
  const upload = await begin(bytes, details);
  expect(upload).toMatchObject({ status: 201, partSize: PART, partCount: 2, location: api.url + upload.path });
  const [first, second] = await upload.parts();
  expect([await put(second.url, bytes.subarray(PART, -1)), await put(second.url, bytes.subarray(PART))]).toEqual([
    403, 200,
  ]);
  const early = await upload.complete();
  expect([early.status, early.body.errors[0].message]).toEqual([422, 'Part 1 has not arrived']);
  expect((await upload.parts()).map(({ number }) => number)).toEqual([1]);

  await put(first.url, bytes.subarray(0, PART));
  const [made, again] = [await upload.complete(), await upload.complete()];
  expect([made.status, again.status, again.body]).toEqual([201, 201, made.body]);
  expect(made.body).toMatchObject({ ...details, id: upload.id, size: bytes.length, crc32: crcText(crc32(bytes)) });
  expect([await put(second.url, 'other'), sha256(await contentOf(upload))]).toEqual([404, sha256(bytes)]);
  expect([await upload.parts(), await upload.parts('&all=true')]).toEqual([[], []]);
  expect([(await upload.complete(1)).status, (await api.admin.delete(upload.path)).status]).toEqual([422, 409]);
});

test('other bytes leave it open, and can be sent anew', async () => {
  const upload = await begin(Buffer.from('right'));
  await put((await upload.parts())[0].url, 'wrong');
  expect(faults(await upload.complete())).toEqual(['crc32 field_invalid']);
  await api.sweep();
  expect([(await api.admin.get(`/files/${upload.id}`)).status, await upload.parts()]).toEqual([404, []]);
  await put((await upload.parts('&all=true'))[0].url, 'right');
  expect([(await upload.complete()).status, `${await contentOf(upload)}`]).toEqual([201, 'right']);
});

test('an empty file has no parts', async () => {
  const upload = await begin(Buffer.alloc(0));
  expect([upload.partCount, (await upload.complete(1)).status, (await upload.complete()).body.size]).toEqual([
    0, 422, 0,
  ]);
});

test('one that is abandoned leaves nothing in the bucket, and takes nothing more', async () => {
  const upload = await begin(Buffer.from('unwanted'));
  const [{ url }] = await upload.parts();
  await upload.send();
  expect(await api.objects(upload.id)).toHaveLength(1);
  expect((await api.admin.delete(upload.path)).status).toBe(204);
  expect([await api.objects(upload.id), await put(url, 'unwanted'), (await upload.complete()).status]).toEqual([
    [],
    404,
    404,
  ]);
});

test('it needs a size within the limit and a book that exists, and is no chunked upload', async () => {
  const refusals = [{}, { size: 21 * 1024 ** 3 }, { size: 1, bookId: 'none' }].map((more) =>
    api.admin.post('/uploads', { filename: 'a', ...more }),
  );
  expect((await Promise.all(refusals)).map(faults)).toEqual([
    ['size field_mandatory'],
    ['size field_invalid'],
    ['bookId field_invalid'],
  ]);
  const [direct, chunked] = [await begin(Buffer.from('a')), (await api.admin.post('/chunkedUpload')).body.uploadId];
  const crossed = [
    api.admin.put(`/chunkedUpload?uploadId=${direct.id}&offset=0`, 'a'),
    api.admin.get(`/uploads/${chunked}/parts`),
  ];
  expect(statuses(await Promise.all(crossed))).toEqual([404, 404]);
});

test('a right checksum is not refused for a wrong one that is being tried', async () => {
  const upload = await begin(Buffer.from('raced'));
  await upload.send();
  const isCompletion = ({ action }) => action === 'CompleteMultipartUpload';
  const [wrong, right] = await overtaken(api, isCompletion, () => upload.complete(7), upload.complete);
  expect([wrong.status, right.status, right.body.crc32]).toEqual([422, 201, crcText(crc32('raced'))]);
});

test('one that is abandoned as its completion begins is missing, and not said to have other bytes', async () => {
  const upload = await begin(Buffer.from('left'));
  await upload.send();
  let reads = 0;
  const readsAgain = ({ action, input }) => action === 'GetItem' && input.Key.pk.S.includes(upload.id) && ++reads === 2;
  const [completed, abandoned] = await overtaken(api, readsAgain, upload.complete, () => api.admin.delete(upload.path));
  expect([completed.status, abandoned.status]).toEqual([404, 204]);
});

describe.each(['its client', 'the sweeper'])('a completion that is killed is finished by %s', (finisher) => {
  test.each([
    ['after its seal', (call) => writes(call, 'sealed'), killAfter],
    ['after S3 has joined the parts', ({ action }) => action === 'CompleteMultipartUpload', killAfter],
    ['before the file is recorded', (call) => writes(call, 'committed'), killBefore],
  ])('%s', async (_, matches, strike) => {
    const upload = await begin(Buffer.from('whole'));
    await upload.send();
    api.expectsServerErrors = true;
    api.intercept(onFirst(matches, strike));
    expect((await upload.complete()).status).toBe(502);
    if (finisher === 'its client') await upload.complete();
    else await api.sweep();
    expect([`${await contentOf(upload)}`, await api.objects(upload.id)]).toEqual(['whole', [`files/${upload.id}`]]);
  });
});
