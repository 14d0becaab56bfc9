import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DynamoDBClient, GetItemCommand } from '@aws-sdk/client-dynamodb';
import { marshall } from '@aws-sdk/util-dynamodb';
import { expect, vi } from 'vitest';
import { endpointFile } from '../../infra/local/offline.ts';
import { readTemplate, Template } from '../../infra/local/template.ts';
import { epub } from '../support/archives.ts';
import { follower } from '../support/follower.ts';
import { image } from '../support/images.ts';
import { isbn } from '../support/random.ts';
import { scratchFolder } from '../support/stack.ts';
import { marc } from '../trade/made.ts';
import { answersOf } from '../upkeep/operator.ts';
import { made } from './library.ts';
import { startRelease } from './released-stack.ts';

// What a release of format 2 or later can hold beside what the first could.

const WHOLE = {
  title: 'The Time Machine',
  subtitle: 'An Invention',
  authors: ['H. G. Wells'],
  isbn: isbn(900),
  series: [{ name: 'Romances', number: '1' }, { name: 'Unnumbered' }],
  volume: '1',
  edition: '2nd ed.',
  format: 'paperback',
  contributors: [{ name: 'Mara Quill', role: 'illustrator' }],
  identifiers: [
    { scheme: 'oclc', value: '123456' },
    { scheme: 'isbn', value: isbn(901) },
  ],
  sortTitle: 'Time Machine',
  sortAuthor: 'Wells, Herbert George',
  custom: { 'Reading level': 'B2' },
  translations: { fr: { title: 'La Machine', subtitle: 'Une invention' } },
};

const COPIES = [
  { barcode: '0417', callNumber: 'F WEL', location: 'Main\nroom', note: 'A gift' },
  { barcode: 'a/b é%' },
  { location: 'Store' },
];

export async function fillFormat2(library, clientFor) {
  const { admin, editor, reader, books, imports, keyed } = library;
  books.whole = `/books/${(await editor.book(WHOLE)).id}`;
  await made(editor.put(`${books.whole}/cover`, await image(), { 'content-type': 'image/png' }));
  for (const copy of COPIES) await made(editor.post(`${books.whole}/copies`, copy));
  const remarks = { review: 'Brisk.\n\n時間', notes: 'Lent by a friend' };
  const entry = { status: 'read', rating: 5, startedOn: '2026-01-02', finishedOn: '2026-02-03', ...remarks };
  await made(reader.put(`/users/reader${books.whole}`, entry));

  const files = [
    marc(['100 1  $aQuill, Mara.', '245 10 $aSalt', '490 1  $aTides ;$v2', '852    $cAnnex$p3001']),
    'Title,Author,Barcode,Location\nThe Reef Log,Mara Quill,3002,Annex\nThe Reef Log,Mara Quill,,Store',
    await epub('Cranford'),
  ];
  for (const file of files) await made(editor.import(file));
  imports.push(...files);
  await made(editor.import('title\nOnly rehearsed', '?dryRun=true'));

  const keyOf = async (client, username, key) => (await made(client.post(`/users/${username}/keys`, key))).body;
  const expiresAt = new Date(Date.now() + 86_400_000).toISOString();
  const [script, eReader, ended] = [
    await keyOf(editor, 'cataloguer', { name: 'Script', role: 'editor', expiresAt }),
    await keyOf(reader, 'reader', { name: 'E-reader' }),
    await keyOf(reader, 'reader', { name: 'Lost' }),
  ];
  await made(reader.delete(`/users/reader/keys/${ended.id}`));
  library.keys = { script: clientFor(script.key), eReader: clientFor(eReader.key), ended: clientFor(ended.key) };
  library.feed = eReader.opds2;

  const send = () => editor.post(`${books.whole}/copies`, { barcode: 'keyed' }, { 'idempotency-key': 'copy' });
  keyed.push({ send, first: await made(send()) });

  // The cursor stands before a deletion, which the release records and today's code must hand on.
  const doomed = await editor.book({ title: 'Withdrawn' });
  library.follower = follower(admin);
  await library.follower.catchUp();
  await made(editor.delete(`/books/${doomed.id}`));
}

/** Waits until the release that runs on `data` has stored a search replica, and gives the object's key. */
export async function storedReplica(data) {
  const endpoint = readFileSync(endpointFile(data), 'utf8');
  const outputs = new Template(readTemplate(join(data, 'cdk.out')), endpoint).outputs();
  const TableName = Object.entries(outputs).find(([name]) => name.endsWith('CatalogTable'))[1];
  const credentials = { accessKeyId: 'dummy', secretAccessKey: 'dummy' };
  const dynamo = new DynamoDBClient({ endpoint, region: 'us-east-1', credentials });
  const read = () => dynamo.send(new GetItemCommand({ TableName, Key: marshall({ pk: 'search', sk: 'replica' }) }));
  return vi.waitUntil(async () => (await read()).Item?.object?.M.key.S, { timeout: 60_000 });
}

export async function takeBackup(commit, data, { admin }, url) {
  const folder = join(scratchFolder(), 'backup');
  const { code, stderr } = await startRelease(commit, ['backup', folder, '--data', data]).ended;
  expect(code, stderr).toBe(0);
  return { folder, answers: await answersOf({ admin, url }) };
}
