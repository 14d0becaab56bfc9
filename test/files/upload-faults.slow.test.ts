import { expect, test } from 'vitest';
import { times } from '../support/client.ts';
import { killAfter, loseReply, onEvery, onFirst, refusal } from '../support/faults.ts';
import { seeded, sha256 } from '../support/random.ts';
import { sized } from '../support/size.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();
const random = seeded('upload faults');
const MiB = 1024 * 1024;

async function expectFile(id, bytes) {
  expect(sha256((await api.admin.download(id)).bytes)).toBe(sha256(bytes));
  expect(await api.objects(id)).toEqual([`files/${id}`]);
}

async function begin(chunks) {
  const { uploadId } = (await api.admin.post('/chunkedUpload', chunks[0])).body;
  let offset = chunks[0].length;
  for (const chunk of chunks.slice(1))
    offset = (await api.admin.put(`/chunkedUpload?uploadId=${uploadId}&offset=${offset}`, chunk)).body.offset;
  return { uploadId, offset };
}

const commit = (uploadId) => api.admin.post(`/commitChunkedUpload?uploadId=${uploadId}`, { filename: 'f' });

/** What a client does after a failure: it asks where the upload is, and goes on from there. */
async function resume(uploadId, bytes) {
  const { status, body } = await api.admin.get(`/chunkedUpload?uploadId=${uploadId}`);
  if (status === 200 && body.offset < bytes.length)
    await api.admin.put(`/chunkedUpload?uploadId=${uploadId}&offset=${body.offset}`, bytes.subarray(body.offset));
  expect((await commit(uploadId)).status).toBe(201);
  return body.offset ?? bytes.length;
}

const failAfter = async (call, proceed) => proceed(call).then(() => refusal(call));

// In the first, the append folds a part and the commit makes the last. In the second, the append joins tiny chunks.
const BEGINNINGS = {
  'a large file': [random.bytes(4 * MiB), random.bytes(MiB)],
  'a file of tiny chunks': times(16, () => random.bytes(3)),
};

// A failure before a call leaves what one after the call before it does, so one kind shows nearly all.
const STRIKES = sized([failAfter], [refusal, failAfter]);

test.each(Object.keys(BEGINNINGS))('%s survives a failure at each call of an append and a commit', async (name) => {
  api.expectsServerErrors = true;
  const last = random.bytes(10);
  const bytes = Buffer.concat([...BEGINNINGS[name], last]);
  const actions = new Set();
  for (let target = 0, struck = true; struck; target++) {
    for (const strike of STRIKES) {
      const { uploadId, offset } = await begin(BEGINNINGS[name]);
      let seen = 0;
      const fault = onFirst(
        (call) => call.caller?.name === 'uploads' && seen++ === target && actions.add(call.action),
        strike,
        { mayMiss: true },
      );
      api.intercept(fault);
      const append = await api.admin.put(`/chunkedUpload?uploadId=${uploadId}&offset=${offset}`, last);
      if (append.status === 202) await commit(uploadId);
      api.intercept();
      expect(await resume(uploadId, bytes)).toBeGreaterThanOrEqual(append.status === 202 ? bytes.length : offset);
      await expectFile(uploadId, bytes);
      await api.admin.delete(`/files/${uploadId}`);
      struck = fault.struck;
    }
  }
  expect([...actions]).toEqual(
    expect.arrayContaining([
      'TransactWriteItems',
      'PutObject',
      'GetObject',
      'DeleteObjects',
      ...(bytes.length > MiB ? ['UploadPart', 'CompleteMultipartUpload'] : []),
    ]),
  );
});

test('when the reply to every write is lost once, the client never notices', async () => {
  const bytes = random.bytes(6 * MiB);
  const seen = new Set();
  const isNewWrite = (call) => {
    const name = `${call.action} ${call.input.ClientRequestToken ?? call.http?.url}`;
    return /^(Transact|Put|Create|Upload|Complete|Delete)/.test(call.action) && seen.size < seen.add(name).size;
  };
  api.intercept(onEvery(isNewWrite, loseReply));
  const { body } = await api.admin.upload(bytes, undefined, () => 2.5 * MiB);
  api.intercept();
  await expectFile(body.id, bytes);
});

test('a tus client that finds its last chunk received also finds its file', async () => {
  const tus = {
    'tus-resumable': '1.0.0',
    'upload-length': '3',
    'upload-offset': '0',
    'content-type': 'application/offset+octet-stream',
  };
  const { location } = (await api.admin.post('/tus', undefined, tus)).headers;
  api.intercept(onFirst(({ action }) => action === 'TransactWriteItems', killAfter));
  expect((await api.admin.patch(location, 'abc', tus)).status).toBe(502);
  expect((await api.admin.send('HEAD', location, undefined, tus)).headers['upload-offset']).toBe('3');
  await expectFile(location.split('/').at(-1), 'abc');
});

test('an upload goes on after the stack restarts half-way', async () => {
  const chunks = [random.bytes(4 * MiB), random.bytes(2 * MiB), random.bytes(7), random.bytes(MiB)];
  const { uploadId, offset } = await begin(chunks.slice(0, 3));
  await api.restart();
  expect(await resume(uploadId, Buffer.concat(chunks))).toBe(offset);
  await expectFile(uploadId, Buffer.concat(chunks));
});
