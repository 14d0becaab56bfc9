import { expect, test } from 'vitest';
import { useStack } from '../support/stack.ts';

const api = useStack();

const COPIES = [
  { location: 'Annex\nTop shelf', callNumber: '823\tQUI', note: 'Torn\n\n  \nMended\r\nin May\n' },
  { barcode: 'A\tB', note: 'Shelfstack exactly {"location":"Elsewhere"}' },
  {
    barcode: `${'本'.repeat(98)}\t本`,
    location: '本\t'.padEnd(200, '本'),
    callNumber: '本\t'.padEnd(200, '本'),
    note: '本\t'.padEnd(1000, '本'),
  },
  { barcode: 'plain', note: 'One line\nand another' },
];

test.each(['marc', 'marcxml'])('copies come back equal from %s, line breaks and all', async (format) => {
  const { admin } = api;
  const path = `/books/${(await admin.book({ title: 'Tides' })).id}`;
  for (const copy of COPIES) expect((await admin.post(`${path}/copies`, copy)).status).toBe(201);
  const before = await admin.walk(`${path}/copies`);
  const { bytes } = await admin.download((await admin.finish(admin.post(`/exports?format=${format}`))).body.id);
  await admin.delete(path);
  expect((await admin.import(bytes)).body).toMatchObject({ created: 1, warnings: 0 });
  expect(await admin.walk(`${path}/copies`)).toEqual(before);
  await admin.delete(path);
});
