import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { offlineEnvironment } from '../../infra/local/offline.ts';
import { writeAll } from '../../shared/aws/writes.ts';
import { transactForBook } from '../../shared/books/dependents.ts';
import { encodeMountedItems } from '../../shared/rooms/mounted-items.ts';
import { onEvery, tearing } from '../support/faults.ts';
import { useStack, withVariables } from '../support/stack.ts';

// Writes that no route of Shelfstack's makes by themselves, run here as the function of a mounted resource would.

const MOUNTED_ITEMS = encodeMountedItems([{ noun: 'tag', pk: 'x-tags#{book}', sk: '{name}', onDelete: 'remove' }]);
const api = useStack({ amend: withVariables({ MOUNTED_ITEMS }), strangers: /^x-/ });
const tagOf = (id) => [{ key: { table: 'catalog', pk: `x-tags#${id}`, sk: 'late' }, put: {} }];

beforeAll(() => {
  const environment = {
    ...offlineEnvironment(api.stack.host.endpoint),
    CATALOG_TABLE: api.nameOf('DynamoDB::Table', 'Catalog'),
  };
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
});
afterAll(() => vi.unstubAllEnvs());

test('a write for a book whose id is too long for a key finds no book', async () => {
  const id = 'x'.repeat(3000);
  await expect(transactForBook(id, tagOf(id))).rejects.toThrow('Not Found');
});

test('an item that lands after its book was deleted and cleared does not stay', async () => {
  const { id } = await api.admin.book({ title: 'Leaving' });
  await tearing(
    api,
    { text: 'x-tags#', first: /^book#/ },
    () => transactForBook(id, tagOf(id)),
    () => api.admin.delete(`/books/${id}`).then(() => api.admin.delete(`/bin/${id}`)),
  );
  await api.sweep();
  expect(await api.traces(id)).toEqual([]);
});

test('a batch of writes that is never processed is given up', { timeout: 30_000 }, async () => {
  const unprocessed = async ({ input }) => ({ status: 200, body: { UnprocessedItems: input.RequestItems } });
  api.intercept(onEvery(({ action }) => action === 'BatchWriteItem', unprocessed));
  await expect(writeAll(tagOf('any'))).rejects.toThrow('busy');
});
