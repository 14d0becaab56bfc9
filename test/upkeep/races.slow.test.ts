import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { beforeAll, describe, expect, test } from 'vitest';
import { cancel, onFirst, overtaken, refusal, tearing, writes } from '../support/faults.ts';
import { seeded, sha256 } from '../support/random.ts';
import { indexing, onObject } from '../support/replica.ts';
import { PASSWORD, useStack } from '../support/stack.ts';
import { expectSound, newFolder, operated } from './operator.ts';

const api = useStack();
const scans = (table) => (call) => !call.caller && call.action === 'Scan' && call.input.TableName.includes(table);
const ALL_BUT_COUNTERS = /^(?!catalog )/;

beforeAll(() => api.admin.upload(Buffer.from('Scanned')));

/** Holds a command at the calls that `matches`, and lets it go on once a write is half landed. Gives its result. */
async function meeting(half, write, matches, ...args) {
  const [reached, torn] = [Promise.withResolvers(), Promise.withResolvers()];
  api.intercept((call, proceed) => {
    if (!matches(call)) return proceed(call);
    reached.resolve();
    return torn.promise.then(() => proceed(call));
  });
  const running = operated(api, ...args);
  await Promise.race([reached.promise, running.then(({ stderr }) => Promise.reject(new Error(stderr)))]);
  const [, result] = await tearing(api, half, write, () => {
    torn.resolve();
    return running;
  });
  return result;
}

describe('a write that is half landed', () => {
  test('is no damage to a check, in a user', async () => {
    const create = () => api.admin.post('/users', { username: 'halfway', password: PASSWORD });
    const [, result] = await tearing(api, { text: 'halfway', first: /^users / }, create, () => operated(api, 'check'));
    expect(result).toMatchObject({ code: 0, damages: [] });
  });

  test('nor in the count of books', async () => {
    const half = { text: 'Uncounted', first: ALL_BUT_COUNTERS };
    const result = await meeting(half, () => api.admin.book({ title: 'Uncounted' }), scans('Catalog'), 'check');
    expect(result).toMatchObject({ code: 0, damages: [] });
  });

  test('nor in the count of a language, if its book is being read again for an earlier change', async () => {
    const { id } = await api.admin.book({ title: 'Moving', language: 'en' });
    const moveTo = (language) => api.admin.put(`/books/${id}`, { title: 'Moving', language });
    const earlier = onFirst(scans('Catalog'), (call, proceed) => moveTo('fr').then(() => proceed(call)));
    const readsBook = ({ caller, action, input }) =>
      earlier.struck && !caller && action === 'TransactGetItems' && JSON.stringify(input).includes(`book#${id}`);
    const checking = meeting({ text: 'Moving', first: ALL_BUT_COUNTERS }, () => moveTo('de'), readsBook, 'check');
    const { intercept } = api.stack.services;
    api.intercept((call, proceed) => earlier(call, (passed) => intercept(passed, proceed)));
    expect(await checking).toMatchObject({ code: 0, damages: [] });
  });

  test('is no flaw of a backup, in a long chapter', async () => {
    const text = (seed) => ({ title: seed, content: seeded(seed).bytes(450_000).toString('base64') });
    const chapters = `/books/${(await api.admin.book({ title: 'Long' })).id}/chapters`;
    const { id } = (await api.admin.post(chapters, text('before'))).body;
    const replace = () => api.admin.put(`${chapters}/${id}`, text('after'));
    const result = await meeting({ text: id, first: /#0$/ }, replace, scans('Catalog'), 'backup', newFolder());
    expect(result).toMatchObject({ code: 0, flaws: [] });
  });

  test('nor in a note on a shelf', async () => {
    const entry = `/users/admin/books/${(await api.admin.book({ title: 'Noted' })).id}`;
    await api.admin.put(entry, { notes: 'Before' });
    const [half, note] = [{ text: 'After', first: /^shelfremarks/ }, () => api.admin.put(entry, { notes: 'After' })];
    expect(await meeting(half, note, scans('Catalog'), 'backup', newFolder())).toMatchObject({ code: 0, flaws: [] });
  });

  test.each([
    ['all but its counter', ALL_BUT_COUNTERS],
    ['its counter and its record', /^(catalog|changes#)/],
  ])('is followed by a backup, if it deletes a book that the scan has passed, and %s shows', async (_, first) => {
    const { id } = await api.admin.book({ title: 'Passed' });
    const remove = () => api.admin.delete(`/books/${id}`);
    const result = await meeting({ text: id, first }, remove, scans('Users'), 'backup', newFolder());
    expect(result).toMatchObject({ code: 0, books: await api.admin.count() });
  });
});

test('a backup follows the changes once, and asks for no chapters of a book that has none', async () => {
  const [folder, queries] = [newFolder(), []];
  let late;
  const adding = onFirst(scans('Users'), async (call, proceed) => {
    late = await api.admin.book({ title: 'Late' });
    return proceed(call);
  });
  api.intercept((call, proceed) => {
    if (!call.caller && call.action === 'Query') queries.push(JSON.stringify(call.input));
    return call.action === 'GetObject' ? refusal(call) : adding(call, proceed);
  });
  expect([(await operated(api, 'backup', folder)).code, queries.filter((one) => one.includes(late.id))]).toEqual([
    1,
    [],
  ]);
  api.intercept();
  const books = await api.admin.count();
  await api.admin.book({ title: 'Too late' });
  expect(await operated(api, 'backup', folder)).toMatchObject({ code: 0, books });
});

test('a repair does not drop a search index that has replaced the damaged one', async () => {
  await indexing(api);
  const manifest = async () => (await api.items('Catalog')).find(({ pk }) => pk.startsWith('search'));
  await onObject(api, 'PUT', (await manifest()).object.key, Buffer.from('Not an index'));
  await overtaken(
    api,
    (call) => !call.caller && writes(call, '"search'),
    () => operated(api, 'check', '--repair'),
    async () => api.put('Catalog', { ...(await manifest()), rev: 'newer' }),
  );
  expect(await manifest()).toMatchObject({ rev: 'newer' });
});

describe('a restore', () => {
  const folder = newFolder();
  beforeAll(() => operated(api, 'backup', folder));

  test('into a deployment with books is refused before its files are verified', async () => {
    expect((await operated(api, 'restore', folder)).stderr).toBe('The deployment has books. Nothing was written.\n');
  });

  const restoring = (text) => (call) => writes(call, '"restore"') && writes(call, text);

  describe.each([
    ['begins', 'attribute_not_exists'],
    ['has sent its files', '"files/'],
    ['finishes', 'count#0'],
  ])('that another overtakes as it %s', (_, text) => {
    const target = useStack();

    test('stops, and nothing is counted twice', async () => {
      const restore = () => operated(target, 'restore', folder);
      const [first, second] = await overtaken(target, restoring(text), restore, restore);
      expect([first.code, second.code]).toEqual([1, 0]);
      await expectSound(target);
    });
  });

  describe.each([
    ['while its files are verified, and leaves the bin as it is', 1, ['Binned']],
    ['while the bin is emptied', 2, []],
  ])('stops for a patron who is added %s', (_, looks, binned) => {
    const target = useStack();

    test('and says so', async () => {
      await target.admin.delete(`/books/${(await target.admin.book({ title: 'Binned' })).id}`);
      let seen = 0;
      const isLook = ({ action, caller, input }) =>
        !caller && action === 'Query' && JSON.stringify(input).includes('"patrons"') && ++seen === looks;
      const addPatron = () => target.admin.post('/patrons', { name: 'Made Up', card: 'C1' });
      target.intercept(onFirst(isLook, (call, proceed) => proceed(call).finally(addPatron)));
      expect((await operated(target, 'restore', folder)).stderr).toContain('The deployment has patrons.');
      expect(await target.admin.titles('/bin')).toEqual(binned);
    });
  });

  describe('of a book that lacks a mark', () => {
    const [source, target] = [useStack(), useStack()];

    test('makes no book of the mark alone, if that one has gone meanwhile', async () => {
      const { id } = await source.admin.book({ title: 'Unmarked' });
      await source.admin.post('/lists', { title: 'Listed', bookIds: [id] });
      const isBook = ({ pk, sk }) => pk === `book#${id}` && sk === 'book';
      const { dependents: _, ...unmarked } = (await source.items('Catalog')).find(isBook);
      await source.put('Catalog', unmarked);
      const flawed = newFolder();
      await operated(source, 'backup', flawed);
      await overtaken(
        target,
        (call) => writes(call, '"dependents"') && !!call.input.TransactItems[0].Update,
        () => operated(target, 'restore', flawed),
        () => target.remove('Catalog', unmarked),
      );
      expect((await target.items('Catalog')).filter(isBook)).toEqual([]);
    });
  });

  describe('into a deployment that is empty', () => {
    const target = useStack();

    test('sends nothing from outside its folder, whatever the records say', async () => {
      const forged = newFolder();
      mkdirSync(forged);
      const [records, secret] = [join(forged, 'records.sqlite'), Buffer.from('Private')];
      writeFileSync(join(forged, '../secret'), secret);
      writeFileSync(records, readFileSync(join(folder, 'records.sqlite')));
      {
        using database = new DatabaseSync(records);
        database.prepare('UPDATE objects SET key = ?, size = 7, sha256 = ?').run('files/../../secret', sha256(secret));
      }
      const manifest = { format: 2, finishedAt: '', sha256: sha256(readFileSync(records)) };
      writeFileSync(join(forged, 'backup.json'), JSON.stringify(manifest));
      expect((await operated(target, 'restore', forged)).stderr).toContain('No object can have the key');
    });

    test('gives way to a restore of another backup that begins just before it', async () => {
      const [first] = await overtaken(
        target,
        restoring('attribute_not_exists'),
        () => operated(target, 'restore', folder),
        () => target.put('Catalog', { pk: 'restore', sk: 'progress', rev: '1', backup: 'another' }),
      );
      expect([first.code, first.stderr, await target.objects('')]).toEqual([
        1,
        expect.stringContaining('Run the command again'),
        [],
      ]);
    });
  });
});

describe('while no counter is ever free of a transaction', () => {
  const busy = useStack();
  beforeAll(() => busy.admin.book({ title: 'Counted' }));

  test.each(['backup', 'check'])('%s finishes', async (command) => {
    let cancelled = 0;
    busy.intercept(async (call, proceed) => {
      const gets = !call.caller && call.action === 'TransactGetItems' ? call.input.TransactItems : [];
      const counters = gets.map(({ Get }) => Get).filter(({ Key }) => Key.sk.S.startsWith('count#'));
      if (counters.length === 0) return proceed(call);
      cancelled++;
      // The transaction that is in the way does land, and the next read meets another.
      const landing = { UpdateExpression: 'ADD landed :one', ExpressionAttributeValues: { ':one': { N: '1' } } };
      if (counters.length === 1) await busy.asOperator('dynamodb', 'UpdateItem', { ...counters[0], ...landing });
      else await busy.admin.book({ title: `Brought in ${cancelled}` });
      return cancel(call, 'TransactionConflict');
    });
    const result = await operated(busy, command, ...(command === 'backup' ? [newFolder()] : []));
    expect(cancelled).toBeGreaterThan(0);
    expect(result, JSON.stringify(result)).toMatchObject({ code: 0 });
  });
});
