import { expect, onTestFinished, test, vi } from 'vitest';
import { offlineEnvironment } from '../../infra/local/offline.ts';
import { absent } from '../../shared/aws/writes.ts';
import { deleteCopy } from '../../shared/copies/copies.ts';
import { Refused } from '../../shared/rooms/reactions.ts';
import { useStack } from '../support/stack.ts';

const api = useStack({ strangers: /^x-/ });

// No room of Shelfstack's reacts to a copy's deletion, so the deletion is run here, with a room that does.
test('a room can refuse the deletion of a copy, or write in its very transaction', async () => {
  const environment = {
    ...offlineEnvironment(api.stack.host.endpoint),
    CATALOG_TABLE: api.nameOf('DynamoDB::Table', 'Catalog'),
  };
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
  onTestFinished(vi.unstubAllEnvs);
  const otherwise = () => new Refused('It is on display', { resource: 'Copy', code: 'in_use' });
  const atOnce = ({ id, bookId }) => [
    { key: { table: 'catalog', pk: 'x-display', sk: id }, expect: absent(), otherwise },
    { key: { table: 'catalog', pk: 'x-withdrawn', sk: id }, put: { bookId } },
  ];
  const writer = {
    by: 'admin',
    cause: 'edit',
    rooms: async () => [{ name: 'display', on: { 'copy deleted': { atOnce } } }],
  };

  const bookId = (await api.admin.book({ title: 'Twice held' })).id;
  const newCopy = async () => (await api.admin.post(`/books/${bookId}/copies`, {})).body.id;
  const [shown, free] = [await newCopy(), await newCopy()];
  await api.put('Catalog', { pk: 'x-display', sk: shown });
  await expect(deleteCopy(writer, bookId, shown, {})).rejects.toThrow('It is on display');
  await deleteCopy(writer, bookId, free, {});
  expect(await api.admin.walk(`/books/${bookId}/copies`)).toMatchObject([{ id: shown }]);
  expect(await api.traces('x-withdrawn')).toMatchObject([{ sk: free, bookId }]);
});
