import { beforeAll, expect, test } from 'vitest';
import { onFirst, refusal } from '../support/faults.ts';
import { useStack } from '../support/stack.ts';
import { answersOf, expectSound, operated, stock } from './operator.ts';

const api = useStack();
const TABLES = ['Catalog', 'Users', 'Sessions'];
const dynamo = (action, input) => api.asOperator('dynamodb', action, input);
const everything = () => Promise.all(TABLES.map((table) => api.items(table, { withChanges: true })));
let [before, answers] = [];

function createTable(TableName) {
  const each = (member, ...values) => ['pk', 'sk'].map((AttributeName, n) => ({ AttributeName, [member]: values[n] }));
  const keys = { KeySchema: each('KeyType', 'HASH', 'RANGE'), AttributeDefinitions: each('AttributeType', 'S', 'S') };
  return dynamo('CreateTable', { TableName, ...keys });
}

beforeAll(async () => {
  const { books } = await stock(api, ['kept', 'edited', 'deleted']);
  answers = await answersOf(api);
  before = await everything();
  for (const table of TABLES) {
    await createTable(`restored${table}`);
    for (const Item of (await dynamo('Scan', { TableName: api.nameOf('DynamoDB::Table', table) })).Items)
      await dynamo('PutItem', { TableName: `restored${table}`, Item });
  }
  await api.admin.put(books.edited.path, { title: 'Spoilt' });
  await api.admin.delete(`${books.deleted.path}/copies/${books.deleted.copy}`);
  await api.admin.book({ title: 'Added later' });
  await api.admin.delete('/users/cataloguer');
});

test('nothing is written without --confirm, or from a table that is no copy', async () => {
  const spoilt = await everything();
  const { code, table, written, removed, same } = await operated(api, 'roll-back', 'restoredCatalog');
  expect([code, table, written > 0, written + same, removed > 0]).toEqual([0, 'catalog', true, before[0].length, true]);
  await createTable('empty');
  for (const [name, reason] of [
    ['empty', 'is no copy'],
    ['missing', 'There is no table'],
    [api.nameOf('DynamoDB::Table', 'Catalog'), 'own table'],
  ])
    expect(await operated(api, 'roll-back', name, '--confirm')).toMatchObject({
      code: 1,
      error: expect.stringContaining(reason),
    });
  expect(await everything()).toEqual(spoilt);
});

test('the steps of the runbook bring back the earlier answers, through short pages and an interruption', async () => {
  const failing = onFirst(
    ({ input }) => JSON.stringify(input).includes('DeleteRequest'),
    () => refusal('ValidationException'),
  );
  api.intercept((call, proceed) =>
    failing(call.action === 'Scan' ? { ...call, input: { ...call.input, Limit: 20 } } : call, proceed),
  );
  expect((await operated(api, 'roll-back', 'restoredCatalog', '--confirm')).code).toBe(1);
  for (const table of TABLES) expect((await operated(api, 'roll-back', `restored${table}`, '--confirm')).code).toBe(0);
  api.intercept();
  expect(await everything()).toEqual(before);
  expect((await operated(api, 'check', '--repair', '--restored')).code).toBe(0);
  await expectSound(api);
  expect(await answersOf(api)).toEqual(answers);
});
