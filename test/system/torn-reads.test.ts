import { expect, test, vi } from 'vitest';
import { cancellation } from '../../infra/local/services/dynamo-backends.ts';
import { restore } from '../bin/whole-book.ts';
import { epub } from '../support/archives.ts';
import { statuses, times } from '../support/client.ts';
import { onEvery, onFirst, tearing, writes } from '../support/faults.ts';
import { isbn, seeded, sha256 } from '../support/random.ts';
import { useStack } from '../support/stack.ts';

// In each test a transaction is held half landed, as it can be on AWS, while someone else acts on the half that shows.

// Kept pages go by the books that have changed, and so would hide a wrong row of a list.
const api = useStack({ keptMiB: 0 });
const random = seeded('torn');
const MiB = 1024 * 1024;
const commit = (id) => api.admin.post(`/commitChunkedUpload?uploadId=${id}`, { filename: 'torn' });
const begin = async (bytes) => (await api.admin.post('/chunkedUpload', bytes)).body.uploadId;

test('a sweep that sees the chore of a commit, and the upload still open, loses no byte', async () => {
  // Two chunks, since a function keeps the last one in memory.
  const id = await begin('acknow');
  await api.admin.put(`/chunkedUpload?uploadId=${id}&offset=6`, 'ledged');
  const [{ status }] = await tearing(api, { text: 'sealed', first: /^chores/ }, () => commit(id), api.sweep);
  expect([status, (await api.admin.download(id)).text]).toEqual([201, 'acknowledged']);
});

test('a commit that sees its twin done, and no file yet, gives the file', async () => {
  const id = await begin('twins');
  const twice = () => commit(id);
  expect(statuses(await tearing(api, { text: 'committed', first: /^upload#/ }, twice, twice))).toEqual([201, 201]);
});

test('a commit that sees a part counted, and no row for it yet, gives the whole file', async () => {
  const bytes = random.bytes(5 * MiB + 1);
  const id = await begin(bytes.subarray(0, 4 * MiB));
  const append = (from, to) => api.admin.put(`/chunkedUpload?uploadId=${id}&offset=${from}`, bytes.subarray(from, to));
  await append(4 * MiB, 5 * MiB);
  await append(5 * MiB);
  let twin;
  const sawParts = Promise.withResolvers();
  const first = await tearing(
    api,
    { text: 'parts#', first: /^upload#/ },
    () => commit(id),
    () => {
      api.intercept(
        onFirst(
          ({ action }) => action === 'Query',
          (call, proceed) => proceed(call).finally(sawParts.resolve),
        ),
      );
      twin = commit(id);
      return sawParts.promise;
    },
  );
  expect([first[0].status, (await twin).status, sha256((await api.admin.download(id)).bytes)]).toEqual([
    201,
    201,
    sha256(bytes),
  ]);
});

/** A book with more rows than a transaction holds, of which those of the last subject are left to its chore. */
const vast = (name) => ({ title: name, subjects: times(100, (n) => `${name} ${n}`) });
const listed = async (name) => [await api.admin.count(`subject=${name} 99`), await api.admin.count(`q=${name}`)];

test('a sweep that sees the chore of a large book, and no book yet, leaves it in every list', async () => {
  await tearing(api, { text: 'Unseen', first: /^chores/ }, () => api.admin.book(vast('Unseen')), api.sweep);
  expect(await listed('unseen')).toEqual([1, 1]);
});

test('a writer that sees a large book, and no chore yet, leaves no list behind', async () => {
  const path = `/books/${(await api.admin.book({ title: 'Small' })).id}`;
  await tearing(
    api,
    { text: 'Hasty', first: /^(?!chores)/ },
    () => api.admin.put(path, vast('Hasty')),
    () => api.admin.patch(path, [{ op: 'add', path: '/description', value: 'Changes few rows' }]),
  );
  expect(await listed('hasty')).toEqual([1, 1]);
  await api.admin.delete(path);
  expect(await api.tracesOnceErased(path.split('/')[2])).toEqual([]);
});

test.each([
  ['chapter', (bookId) => api.admin.post(`/books/${bookId}/chapters`, { title: 'Late' })],
  ['file', (bookId) => api.admin.upload(Buffer.from('late'), { filename: 'late', bookId })],
  [
    'file from an import',
    async () =>
      api.admin.import(await epub('Leaving', { 'text/two.xhtml': undefined, 'text/part one.xhtml': undefined })),
  ],
])('a %s that lands after its book was deleted and cleared does not stay with it', async (_, add) => {
  const { id } = await api.admin.book({ title: 'Leaving', authors: ['Anna Sewell'] });
  await tearing(
    api,
    { text: 'dependents', first: /^book#/ },
    () => add(id),
    () => api.admin.delete(`/books/${id}`).then(() => api.admin.delete(`/bin/${id}`)),
  );
  await api.sweep();
  expect(await api.traces(id)).toEqual([]);
});

test.each([/^edition#/, /^(edition|title)#/, /^(edition|book)#/])(
  'an import that sees only %s of another’s book without an ISBN does not make it again',
  async (first) => {
    const title = `Edition ${first.source.replace(/\W/g, '')}`;
    const send = () => api.admin.import(`title\n${title}`);
    const reports = await tearing(api, { text: title, first }, send, send);
    expect([reports.map(({ body }) => body.created), await api.admin.count(`title=${title}`)]).toEqual([[1, 0], 1]);
  },
);

test('a chapter added while the one before it is landing comes after it', async () => {
  const path = `/books/${(await api.admin.book({ title: 'Serial' })).id}/chapters`;
  const add = () => api.admin.post(path, { title: 'Instalment' });
  const answers = await tearing(api, { text: 'Instalment', first: /^(?!chapters#)/ }, add, add);
  expect(answers.map(({ body }) => body.position)).toEqual([1, 2]);
});

test('a repeated Idempotency-Key that sees its own ISBN taken, and no receipt yet, gets the first answer', async () => {
  const post = () => api.admin.post('/books', { title: 'Keyed', isbn: isbn(1) }, { 'idempotency-key': 'torn' });
  // The local stack reports only the conflicts of a transaction. AWS reports a failed condition beside them.
  const claimsIsbn = (item) => item.Put?.Item.pk.S.startsWith('isbn#');
  const reasons = ({ input }) =>
    input.TransactItems.map((item) => (claimsIsbn(item) ? 'ConditionalCheckFailed' : 'TransactionConflict'));
  const [first, twin] = await tearing(api, { text: 'Keyed', first: /^isbn#/ }, post, () => {
    const { intercept } = api.stack.services;
    const cancelling = onEvery(
      (call) => writes(call, 'Keyed'),
      (call) => cancellation(call, reasons(call)),
    );
    api.intercept((call, proceed) => cancelling(call, (other) => intercept(other, proceed)));
    return post();
  });
  expect([twin.status, twin.body]).toEqual([201, first.body]);
});

test.each([
  ['book', '/books', { title: 'Landing' }],
  ['task', '/books', [{ title: 'Landing' }]],
  ['chapter', '/books/{id}/chapters', { title: 'Landing' }],
  ['upload', '/tus'],
])('the Location of a repeated request answers at once, though its %s has not landed', async (kind, path, body) => {
  const { id } = await api.admin.book({ title: 'Host' });
  const tus = { 'tus-resumable': '1.0.0', 'upload-length': '1' };
  const post = () => api.admin.post(path.replace('{id}', id), body, { ...tus, 'idempotency-key': kind });
  const follow = async () => api.admin.send('HEAD', (await post()).headers.location, undefined, tus);
  const [, { status }] = await tearing(api, { text: 'idempotency#', first: /^idempotency#/ }, post, follow);
  expect([200, 202]).toContain(status);
});

test('a worker that sees its predecessor’s book, and no receipt yet, counts the row as created', async () => {
  const [{ body }] = await tearing(
    api,
    { text: 'Inherited', first: /^(?!receipts#)/ },
    () => api.admin.import(`title,isbn\nInherited,${isbn(2)}`),
    async () => {
      api.pass(60_000);
      await api.sweep();
      await vi.waitUntil(async () => (await api.admin.walk('/tasks?state=running')).length === 0, 30_000);
    },
  );
  expect(body).toMatchObject({ created: 1, unchanged: 0 });
});

test('a book that is landing while a new locale is announced gets into its list', async () => {
  const reindexed = async () =>
    (await api.items('Tasks')).some(({ type, state }) => type === 'reindex' && state === 'done');
  await api.admin.finish(api.admin.delete('/books?confirm=all'));
  await api.restart({ locales: ['en', 'es', 'fr', 'nl', 'de', 'sv'] });
  await tearing(
    api,
    { text: 'Straggler', first: /^catalog/ },
    () => api.admin.book({ title: 'Straggler' }),
    () => api.sweep().then(() => vi.waitUntil(reindexed, 3000).catch(() => {})),
  );
  await vi.waitUntil(reindexed, 30_000);
  expect(await api.admin.titles('/books?sort=title&lang=sv')).toEqual(['Straggler']);
});

test.each([
  [
    'PUT',
    (path) =>
      api.admin
        .put(path, { rating: 1 })
        .then(() => api.admin.get(path))
        .then(({ body }) => body),
  ],
  ['list', async () => (await api.admin.walk('/users/admin/books')).at(-1)],
])('a %s that sees a new shelf entry and its old notes does not take them for its own', async (_, act) => {
  const path = `/users/admin/books/${(await api.admin.book({ title: 'Annotated' })).id}`;
  await api.admin.put(path, { notes: 'Earlier' });
  let acting;
  // No call conflicts with the half that has not landed, so the test lets it land after the first look.
  const meanwhile = () =>
    new Promise((looked) => {
      const readsRemarks = ({ action, input }) =>
        action === 'BatchGetItem' && JSON.stringify(input).includes('shelfremarks');
      api.intercept(onFirst(readsRemarks, (call, proceed) => proceed(call).finally(looked)));
      acting = act(path);
    });
  await tearing(api, { text: 'Later', first: /^shelf#/ }, () => api.admin.put(path, { notes: 'Later' }), meanwhile);
  expect((await acting).shelf.notes).toBe('Later');
});

test('a shelf that sees its book gone, and not yet in the bin, keeps the entry', async () => {
  const { id } = await api.admin.book({ title: 'Half binned' });
  const path = `/users/admin/books/${id}`;
  await api.admin.put(path, { rating: 4 });
  const half = { text: '"deletedAt"', first: /^(?!book#\w+ remains$)/ };
  const look = () => api.admin.get('/users/admin/books');
  await tearing(api, half, () => api.admin.delete(`/books/${id}`), look);
  await restore(api.admin, id);
  expect((await api.admin.get(path)).body.shelf).toMatchObject({ rating: 4 });
});

test('a stocktake whose beginning is still landing takes scans', async () => {
  const begin = () => api.admin.post('/stocktakes', {}, { 'idempotency-key': 'landing' });
  const [, scanned] = await tearing(api, { text: 'startedAt', first: /^(?!stocktakes )/ }, begin, async () =>
    api.admin.post(`/stocktakes/${(await begin()).body.id}/scans`, { barcodes: ['x'] }),
  );
  expect(scanned.status).toBe(204);
});
