import { expect, test } from 'vitest';
import { cancel, onEvery, onFirst, writes } from '../support/faults.ts';
import { useStack } from '../support/stack.ts';

// A batch can be answered with success, and yet be done only in part or not at all.

const api = useStack();
const answering = (action, body) =>
  api.intercept(
    onEvery(
      (call) => call.action === action,
      async (call) => ({ status: 200, body: body(call) }),
    ),
  );

test('a read that is never processed ends in 503, long before the function’s time is up', async () => {
  await api.admin.book({ title: 'Unread' });
  answering('BatchGetItem', ({ input }) => ({ Responses: {}, UnprocessedKeys: input.RequestItems }));
  const began = performance.now();
  expect([(await api.anonymous.get('/books')).status, performance.now() - began < 15_000]).toEqual([503, true]);
});

test('a writer that meets another on its book reads the book again, rather than sending the same', async () => {
  const { id } = await api.admin.book({ title: 'Contested' });
  const conflict = onFirst(
    (call) => writes(call, 'Contested'),
    async (call) => cancel(call, 'TransactionConflict'),
  );
  let reads = 0;
  api.intercept((call, proceed) => {
    reads += Number(call.caller?.name === 'books' && call.input.Key?.pk.S === `book#${id}`);
    return conflict(call, proceed);
  });
  const { status } = await api.admin.put(`/books/${id}`, { title: 'Contested' });
  expect({ status, reads }).toEqual({ status: 204, reads: 2 });
});

test('writes that are left unprocessed are sent again', async () => {
  const unprocessed = async ({ input }) => ({ status: 200, body: { UnprocessedItems: input.RequestItems } });
  api.intercept(onFirst(({ action }) => action === 'BatchWriteItem', unprocessed));
  const accepted = await api.admin.post('/imports', 'title,author,year\nUndated,Made Up,soon\n', {
    'content-type': 'text/csv',
  });
  await api.admin.finish(accepted);
  expect(await api.admin.walk(`${accepted.headers.location.replace('/tasks/', '/imports/')}/problems`)).toMatchObject([
    { field: 'year' },
  ]);
});

test('chunks that S3 fails to delete are left to a later sweep', async () => {
  const { uploadId } = (await api.admin.post('/chunkedUpload', 'waste')).body;
  answering(
    'DeleteObjects',
    () => '<DeleteResult><Error><Key>a</Key><Code>InternalError</Code></Error></DeleteResult>',
  );
  await api.admin.delete(`/chunkedUpload?uploadId=${uploadId}`);
  api.intercept();
  await api.sweep();
  expect(await api.objects(uploadId)).toEqual([]);
});
