import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOMS } from '../../functions/rooms.ts';
import { decodeItem } from '../../shared/aws/dynamo.ts';
import { ItemKinds } from '../../shared/aws/item-kinds.ts';
import { listingChanges } from '../../shared/books/lists/listing-rows.ts';
import { COLLATION_VERSION } from '../../shared/text/collation-key.ts';

// Stored data depends on all of this. A change here needs a new format or collation version, and a migration.

const digest = (text) => hash('sha256', text, 'base64url').slice(0, 22);

test('a book has the listing rows that docs/storage.md describes', () => {
  const summary = {
    id: 'ID',
    title: 'Émile',
    locale: 'fr',
    language: 'fr-CH',
    year: -5,
    subjects: ['Œuvres'],
    series: [{ name: 'Traités', number: '2' }],
    identifiers: [{ scheme: 'asin', value: 'B00X' }],
    updatedAt: '2026-01-01T00:00:00.000Z',
  };
  const rows = listingChanges(undefined, { summary, lists: [] }).map(({ key }) => `${key.pk} | ${key.sk}`);
  expect(rows).toEqual([
    'sort#id | 1 ID',
    'sort#author | 2 ID',
    'sort#author | 0 ID',
    'sort#year | 10999999999999995 ID',
    'sort#pages | 2 ID',
    'sort#pages | 0 ID',
    'sort#updatedAt | 12026-01-01T00:00:00.000Z ID',
    'language#fr | fr-ch- ID',
    `title#${digest('emile')} | ${digest('[[],-5,""]').slice(0, 11)} ID`,
    `subject#${digest('oeuvres')} | ID`,
    `series#${digest('traites')} | ID`,
    `identifier#${digest('asin:b00x')} | ID`,
    'word#emi | emile ID',
  ]);
});

test('the collation table is the one that its version stands for', () => {
  const table = readFileSync(new URL('../../shared/text/collation-table.json', import.meta.url), 'utf8').trim();
  expect([COLLATION_VERSION, hash('sha256', table)]).toEqual([
    1,
    '01d7843c4aa30e9056ab8a2e8c7aa6d8ccd25aedd3841f1ca4ae61afb99ece73',
  ]);
});

test('an item of a later format is refused rather than misread', () => {
  expect(() => decodeItem({ pk: { S: 'x' }, v: { N: '4' } })).toThrow('format 4');
});

test('docs/storage.md has the kinds of item that the rooms declare, and no other', () => {
  const manual = readFileSync(new URL('../../docs/storage.md', import.meta.url), 'utf8');
  const patternsIn = (cell) => [...cell.matchAll(/`(.+?)`/g)].map(([, pattern]) => pattern);
  const described = [];
  for (const [, table, rows] of manual.matchAll(/^## (\w+)\n\n\| `pk` .*\n.*\n((?:\|.*\n)+)/gm))
    for (const row of rows.trim().split('\n')) {
      const [, pks, sks, nature] = row.split('|');
      for (const pk of patternsIn(pks))
        for (const sk of patternsIn(sks)) described.push(`${table.toLowerCase()}: ${pk} | ${sk} is ${nature.trim()}`);
    }
  const declared = new ItemKinds(ROOMS).all.map(({ table, pk, sk, nature }) => `${table}: ${pk} | ${sk} is ${nature}`);
  expect(described.sort()).toEqual(declared.sort());
});
