import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { beforeAll, describe, expect, test } from 'vitest';
import { inParallel, times } from '../support/client.ts';
import { onEvery, onFirst, refusal } from '../support/faults.ts';
import { follower } from '../support/follower.ts';
import { image } from '../support/images.ts';
import { isbn, seeded } from '../support/random.ts';
import { onObject } from '../support/replica.ts';
import { scratchFolder, useStack } from '../support/stack.ts';
import { answersOf, expectSound, newFolder, operate, operated, stock } from './operator.ts';

const strangers = /^loan#1 /;
const api = useStack({ strangers });
const MiB = 2 ** 20;
const contentsOf = async (stack) => [await stack.items('Catalog'), await stack.items('Users'), await stack.objects('')];
let [books, key, large, folder] = [];

/** Kills a command at its `nth` call that matches, and gives the calls of the run that follows, with its result. */
async function interrupted(stack, args, matches, nth) {
  const running = operate(stack, ...args);
  let count = 0;
  stack.intercept(async (call, proceed) => {
    if (call.caller || !matches(call) || ++count < nth) return proceed(call);
    running.child.kill('SIGKILL');
    await running.ended;
    return refusal(call);
  });
  expect((await running.ended).code).toBe(null);
  const calls = [];
  stack.intercept((call, proceed) => (call.caller || calls.push(call)) && proceed(call));
  return calls;
}

const is =
  (action, text = '') =>
  (call) =>
    call.action === action && `${call.http?.url ?? ''} ${JSON.stringify(call.input)}`.includes(text);

beforeAll(async () => {
  ({ books, key } = await stock(api, ['first', 'second', 'long']));
  await api.admin.finish(
    api.admin.post(
      '/books',
      times(130, (n) => ({ title: `Plain ${n}`, subjects: times(n ? 1 : 99, (k) => `Subject ${k}`) })),
    ),
  );
  large = (await api.admin.upload(seeded('large').bytes(16 * MiB), { filename: 'скан.pdf' })).body.id;
  await api.admin.upload(Buffer.alloc(0), { filename: 'empty' });
  await api.as(key).get('/caller');
  await api.put('Catalog', { pk: 'loan#1', sk: 'loan', of: 'a mounted resource' });
});

describe('a backup and a restore that are both interrupted', () => {
  const target = useStack({ strangers, settings: { locales: ['en', 'es', 'fr', 'nl', 'de'] } });

  test('the backup goes on where it stopped, and only its owner can read it', async () => {
    folder = newFolder();
    mkdirSync(folder, { mode: 0o755 });
    await interrupted(api, ['backup', folder], is('Scan', 'Users'), 1);
    expect((await operated(target, 'restore', folder)).stderr).toContain('holds no finished backup');
    expect((await operated(target, 'backup', folder)).stderr).toContain('backup of another deployment');
    const calls = await interrupted(api, ['backup', folder], is('GetObject', large), 3);
    expect(await operated(api, 'backup', folder)).toMatchObject({ code: 0, books: 133, files: 5, users: 3, flaws: [] });
    expect([calls.filter(is('Scan')).length, calls.filter(is('GetObject', large)).length]).toEqual([0, 2]);
    const paths = [folder, ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name))];
    expect([paths.length > 10, paths.filter((path) => statSync(path).mode & 0o077)]).toEqual([true, []]);
  });

  test.each([
    [
      'a changed byte in a file',
      (copy) => writeFileSync(join(copy, 'files', books.first.file), '?', { flag: 'r+' }),
      'has changed',
    ],
    ['a file cut short', (copy) => truncateSync(join(copy, 'files', large), MiB), 'has changed'],
    ['no covers', (copy) => rmSync(join(copy, 'covers'), { recursive: true }), 'is missing'],
    ['longer records', (copy) => appendFileSync(join(copy, 'records.sqlite'), '?'), 'has changed'],
    ['half a manifest', (copy) => truncateSync(join(copy, 'backup.json'), 30), 'cannot be read'],
    [
      'a later format',
      (copy) =>
        writeFileSync(
          join(copy, 'backup.json'),
          readFileSync(join(copy, 'backup.json'), 'utf8').replace(/"format": \d+/, '"format": 99'),
        ),
      'later release',
    ],
  ])('a backup with %s is refused before anything is written', async (_, spoil, message) => {
    const [copy, before] = [newFolder(), await contentsOf(target)];
    cpSync(folder, copy, { recursive: true });
    spoil(copy);
    expect(await operated(target, 'restore', copy)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
    expect(await contentsOf(target)).toEqual(before);
  });

  test('a deployment with a book, a reading list or a second user is refused', async () => {
    const { id } = await target.admin.book({ title: 'Here first' });
    await target.admin.put(`/users/admin/books/${id}`, {});
    expect(await operated(target, 'restore', folder)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has books'),
    });
    await target.admin.delete(`/books/${id}`);
    const list = (await target.admin.post('/lists', { title: 'Here first' })).headers.location;
    expect((await operated(target, 'restore', folder)).stderr).toContain('has reading lists');
    await target.admin.delete(list);
    await target.user('second', 'reader');
    expect(await operated(target, 'restore', folder)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has users'),
    });
    await target.admin.delete('/users/second');
    expect((await operated(target, 'restore', folder)).stderr).toContain('still clearing away');
    await target.sweep();
    expect(await target.objects('')).toEqual([]);
  });

  test('the restore goes on where it stopped, and every answer is the same', async () => {
    const copy = follower(target.admin);
    await Promise.all([copy.catchUp(), target.admin.get('/search?q=plain')]);
    await interrupted(target, ['restore', folder], is('UploadPart'), 2);
    expect((await target.admin.post('/books', { title: 'Meanwhile' })).status).toBe(404);
    const calls = await interrupted(target, ['restore', folder], is('BatchWriteItem', 'Plain 125'), 1);
    for (const args of [
      ['backup', newFolder()],
      ['check', '--repair'],
    ])
      expect(await operated(target, ...args)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('has not finished'),
      });
    const other = newFolder();
    await operated(api, 'backup', other);
    expect((await operated(target, 'restore', other)).stderr).toContain('another backup');
    expect((await operated(target, 'check')).damages).toContainEqual(
      expect.objectContaining({ damage: 'restore that has not finished' }),
    );
    calls.length = 0;

    expect(await operated(target, 'restore', folder)).toMatchObject({ code: 0, books: 133 });
    expect(calls.filter((call) => call.service === 's3' || is('BatchWriteItem', 'The first')(call))).toEqual([]);
    expect((await target.admin.get('/caller')).status).toBe(404);
    target.admin = await target.logIn('admin');
    expect(await answersOf(target)).toEqual(await answersOf(api));
    await target.logIn('CATALOGUER');
    expect((await target.as(key).get('/caller')).body).toMatchObject({ username: 'Cataloguer', role: 'editor' });
    expect([await target.traces('a mounted resource'), await target.objects('open')]).toMatchObject([
      [{ pk: 'loan#1' }],
      [],
    ]);
    await expectSound(target);
  });

  test('the restored deployment takes writes, and no cursor from before leads past a book', async () => {
    expect((await target.admin.post('/books', { title: 'Twin', isbn: books.first.isbn })).status).toBe(409);
    expect((await target.admin.delete('/users/admin')).status).toBe(409);
    expect((await target.admin.delete(books.first.path)).status).toBe(204);
    const { nextCursor } = (await api.admin.get('/changes?limit=200')).body;
    expect((await target.admin.get(`/changes?cursor=${nextCursor}`)).status).toBe(410);
    expect(await follower(target.admin, 200).catchUp()).toHaveLength(132);
    await target.sweep();
    await expectSound(target);
  });
});

test('a folder that holds something else, or a finished backup, is left alone', async () => {
  const other = scratchFolder();
  writeFileSync(join(other, 'letter.txt'), '');
  expect((await operated(api, 'backup', other)).stderr).toContain('is not empty');
  expect((await operated(api, 'backup', folder)).stderr).toContain('holds a finished backup');
  expect(readdirSync(other)).toEqual(['letter.txt']);
});

test('items that the scan saw before a write, and their fellows after it, are read again', async () => {
  const [from, to] = await inParallel(2, (n) =>
    api.admin.book({ title: `Torn ${n}`, isbn: n ? undefined : isbn(555) }),
  );
  const [first, second] = [from, to].map(({ id }) => `/books/${id}`);
  const text = (seed) => ({ title: 'Long', content: seeded(seed).bytes(450_000).toString('base64') });
  const copy = (await api.admin.post(`${first}/copies`, { barcode: 'moved' })).body.id;
  const chapter = (await api.admin.post(`${second}/chapters`, text('before'))).body.id;
  await api.admin.put(`/users/admin${first}`, { notes: 'Before' });
  const TableName = api.nameOf('DynamoDB::Table', 'Catalog');
  const keys = (await api.items('Catalog'))
    .filter(
      ({ pk, sk }) =>
        pk === `book#${from.id}` ||
        [copy, `text#${chapter}#1`].includes(sk) ||
        (/^shelfremarks/.test(pk) && sk === from.id),
    )
    .map(({ pk, sk }) => ({ pk: { S: pk }, sk: { S: sk } }));
  const stored = () =>
    Promise.all(keys.map(async (Key) => (await api.asOperator('dynamodb', 'GetItem', { TableName, Key })).Item));
  const former = await stored();

  await api.admin.put(first, { title: 'Torn 0' });
  await api.admin.put(second, { title: 'Torn 1', isbn: isbn(555) });
  await api.admin.put(`${first}/copies/${copy}`, {});
  await api.admin.post(`${second}/copies`, { barcode: 'moved' });
  await api.admin.put(`${second}/chapters/${chapter}`, text('after'));
  await api.admin.put(`/users/admin${first}`, { notes: 'After' });
  const asItWas = (item) => former.find(({ pk, sk }) => pk.S === item.pk.S && sk.S === item.sk.S) ?? item;
  const tearing = async (call, proceed) => {
    const answer = await proceed(call);
    return { ...answer, body: { ...answer.body, Items: answer.body.Items.map(asItWas) } };
  };
  api.intercept(onEvery(is('Scan'), tearing));
  const torn = newFolder();
  expect(await operated(api, 'backup', torn)).toMatchObject({ code: 0, flaws: [] });
  const records = new DatabaseSync(join(torn, 'records.sqlite'), { readOnly: true });
  const held = keys.map(({ pk, sk }) =>
    records.prepare('SELECT json FROM items WHERE pk = ? AND sk = ?').get(pk.S, sk.S),
  );
  expect([keys.length, held.map(({ json }) => JSON.parse(json).rev)]).toEqual([
    4,
    (await stored()).map(({ rev }) => rev),
  ]);
});

describe('a backup taken under writes', () => {
  const target = useStack({ strangers });

  test('restores to a sound catalogue, in which all that was left alone is the same', async () => {
    const made = await inParallel(8, (n) => api.admin.book({ title: `Moving ${n}`, publisher: 'Moving' }));
    const paths = made.map(({ id }) => `/books/${id}`);
    const copies = [];
    for (const path of paths) copies.push(`${path}/copies/${(await api.admin.post(`${path}/copies`, {})).body.id}`);
    const doomed = await inParallel(6, (n) => api.admin.book({ title: `Doomed ${n}` }));
    for (const { id } of doomed) await api.admin.post(`/books/${id}/chapters`, { title: 'One' });
    const random = seeded('under writes');
    const chapter = `${paths[0]}/chapters/${(await api.admin.post(`${paths[0]}/chapters`, { title: 'Long' })).body.id}`;
    let turn = 0;
    /** Passes one ISBN and one barcode on, and rewrites what is stored in more than one piece. */
    async function write() {
      const [from, to] = [turn % 8, ++turn % 8];
      await api.admin.put(paths[from], { title: `Moving ${from}`, publisher: 'Moving', isbn: null });
      await api.admin.put(paths[to], { title: `Moving ${to}`, publisher: 'Moving', isbn: isbn(777) });
      await api.admin.put(copies[from], {});
      await api.admin.put(copies[to], { barcode: 'passed' });
      await api.admin.put(`/users/admin${paths[0]}`, { notes: `Turn ${turn}` });
      await api.admin.put(`${paths[0]}/cover`, await image(50 + turn), { 'content-type': 'image/png' });
      if (turn % 3 === 0)
        await api.admin.put(chapter, { title: 'Long', content: random.bytes(450_000).toString('base64') });
      if (turn % 4 === 0 && doomed.length > 0) await api.admin.delete(`/books/${doomed.pop().id}`);
    }
    // Every page of the scan is short, and has the writes before it. So has the first read of a cover.
    let writing = write();
    const before = (call, proceed) => {
      writing = writing.then(write);
      return writing.then(() => proceed(call));
    };
    const atCover = onFirst(is('HeadObject'), before);
    api.intercept((call, proceed) => {
      if (call.caller) return proceed(call);
      return is('Scan', 'Catalog')(call)
        ? before({ ...call, input: { ...call.input, Limit: 110 } }, proceed)
        : atCover(call, proceed);
    });
    const busy = newFolder();
    expect(await operated(api, 'backup', busy)).toMatchObject({ code: 0, flaws: [] });
    api.intercept();

    expect([turn > 20, (await operated(target, 'restore', busy)).code]).toEqual([true, 0]);
    target.admin = await target.logIn('admin');
    await expectSound(target);
    expect(await answersOf(target, 'subject=stock')).toEqual(await answersOf(api, 'subject=stock'));
    expect([await target.admin.count('publisher=moving'), await target.admin.count('q=doomed')]).toEqual([
      8,
      doomed.length,
    ]);
    expect((await target.admin.get(chapter)).body.content).toHaveLength(600_000);
    expect((await target.admin.get(`/users/admin${paths[0]}`)).body.shelf.notes).toMatch(/^Turn/);
  });
});

test('a deployment that has been emptied can be restored from its own backup', async () => {
  const own = newFolder();
  const before = await answersOf(api);
  await operated(api, 'backup', own);
  await api.admin.finish(api.admin.delete('/books?confirm=all'));
  for (const name of ['reader', 'cataloguer']) await api.admin.delete(`/users/${name}`);
  await api.sweep();
  expect((await operated(api, 'restore', own)).code).toBe(0);
  expect(await answersOf(api)).toEqual(before);
  const editor = await api.logIn('cataloguer');
  expect((await editor.import('title\nImported again')).body.created).toBe(1);
  await expectSound(api);
});

test('a deployment that has lost an object is backed up all the same, with a warning', async () => {
  await onObject(api, 'DELETE', `files/${books.first.file}`);
  await onObject(api, 'PUT', `files/${books.second.file}`, Buffer.alloc(300));
  const flawed = newFolder();
  const { code, flaws } = await operated(api, 'backup', flawed);
  expect([code, flaws.sort(), existsSync(join(flawed, 'backup.json'))]).toEqual([
    3,
    [books.first.file, books.second.file].map((id) => expect.stringContaining(id)),
    true,
  ]);
});
