import { expect, test } from 'vitest';
import { sized } from '../support/size.ts';
import { useStack } from '../support/stack.ts';

const limitsDivisor = sized(100, 1);
const api = useStack({ limitsDivisor });
const MOST = 2_000_000 / limitsDivisor;
const table = (rows) => `title\n${'a\n'.repeat(rows)}`;

test('a table of one row too many is refused with the cause, and changes nothing', async () => {
  expect(await api.admin.import(table(MOST + 1))).toMatchObject({
    status: 422,
    body: { message: `The file has more than ${MOST} rows` },
  });
  expect(await api.admin.count()).toBe(0);
});

test('a table of the most rows is taken on', async () => {
  const { location } = (await api.admin.post('/imports?dryRun=true', table(MOST))).headers;
  await expect.poll(async () => (await api.admin.get(location)).body.of, { timeout: 120_000 }).toBe(MOST);
  expect((await api.admin.delete(location)).status).toBe(204);
});
