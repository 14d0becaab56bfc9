import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { LocalFunction } from '../../infra/local/lambda/local-function.ts';
import { scratchFolder, useStack } from '../support/stack.ts';

// Other tests rely on the local stack to behave as AWS does in these ways.

const api = useStack({ strangers: / torn$/ });

test('a torn transaction shows plain reads one item and not the other, and refuses a transaction on the other', async () => {
  const TableName = api.nameOf('DynamoDB::Table', 'Tasks');
  const keyOf = (name) => ({ pk: { S: name }, sk: { S: 'torn' } });
  const look = async (name) => {
    const get = { TableName, Key: keyOf(name) };
    const plain = await api.asOperator('dynamodb', 'GetItem', { ...get, ConsistentRead: true });
    const together = await api.asOperator('dynamodb', 'TransactGetItems', { TransactItems: [{ Get: get }] });
    return [!!plain.Item, together.CancellationReasons?.[0].Code ?? !!together.Responses[0].Item];
  };
  const seen = [];
  await api.stack.services.dispatch({
    service: 'dynamodb',
    action: 'TransactWriteItems',
    input: { TransactItems: ['early', 'late'].map((name) => ({ Put: { TableName, Item: keyOf(name) } })) },
    tear: { first: (pk) => pk === 'early', between: async () => seen.push(await look('early'), await look('late')) },
  });
  expect([...seen, await look('late')]).toEqual([
    [true, true],
    [false, 'TransactionConflict'],
    [true, true],
  ]);
});

test('what a handler leaves running is frozen, and goes on at its next invocation', async () => {
  const entry = join(scratchFolder(), 'index.mjs');
  writeFileSync(
    entry,
    `export const handler = async (event) => event.leave
      ? void setTimeout(() => console.log('thawed'), 10)
      : new Promise((done) => setTimeout(done, 20));`,
  );
  const lines = [];
  const config = { name: 'idle', entry, exportName: 'handler', environment: {}, timeoutMs: 20_000, memoryMiB: 128 };
  const idle = new LocalFunction(config, { ...api.stack.host, log: (_name, line) => lines.push(line) });
  onTestFinished(() => idle.stop());
  await idle.invoke('{"leave": true}');
  await sleep(200);
  expect(lines).toEqual([]);
  await idle.invoke('{}');
  expect(lines).toEqual(['thawed']);
});

test.each([
  ['require an ES module', "createRequire(import.meta.url)('./other.mjs')", 'other.mjs'],
  ['import one whose name does not say that it is', "import('./other.js')", 'other.js'],
])('a function cannot %s', async (_, load, name) => {
  const folder = scratchFolder();
  const entry = join(folder, 'index.mjs');
  writeFileSync(join(folder, name), 'export default 1;');
  writeFileSync(entry, `import { createRequire } from 'node:module'; export const handler = async () => ${load};`);
  const config = { name: 'loader', entry, exportName: 'handler', environment: {}, timeoutMs: 20_000, memoryMiB: 128 };
  const loader = new LocalFunction(config, { ...api.stack.host, log: () => {} });
  onTestFinished(() => loader.stop());
  expect((await loader.invoke('{}')).error).toMatch(/ERR_REQUIRE_ESM|Unexpected token 'export'/);
});
