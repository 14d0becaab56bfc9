import { describe, expect, test } from 'vitest';
import { epub } from '../support/archives.ts';
import { faults, statuses, times } from '../support/client.ts';
import { killAfter, onFirst, overtaken, readsChore, writes } from '../support/faults.ts';
import { isbn, sha256 } from '../support/random.ts';
import { PASSWORD, useStack } from '../support/stack.ts';

// In each test someone gets in between what a request has read and what it is about to write.

// Kept pages go by the books that have changed, and so would hide a wrong row of a list.
const api = useStack({ keptMiB: 0 });
const writing = (text) => (call) => writes(call, text);

const newBook = async (book) => `/books/${(await api.admin.book(book)).id}`;
const idIn = (path) => path.split('/').at(-1);
const statusesInOrder = (answers) => answers.map(({ status }) => status);

test('the first book of a catalogue does not undo a state of its lists that is newer', async () => {
  const state = { pk: 'catalog', sk: 'state', epoch: 7, leftovers: false };
  const lists = ['en', 'es', 'fr', 'nl', 'de'].map((locale) => `${locale}@1`);
  await overtaken(
    api,
    writing('"state"'),
    () => newBook({ title: 'First' }),
    () => api.put('Catalog', { ...state, ready: lists, written: lists }),
  );
  expect(await api.traces('"state"')).toMatchObject([state]);
});

test('of two imports of a book without an ISBN, one makes it', async () => {
  const send = () => api.admin.import('title,author\nRaced edition,Homer');
  const reports = await overtaken(api, writing('Raced edition'), send, send);
  expect([reports.map(({ body }) => body.created), await api.admin.count('title=raced edition')]).toEqual([[0, 1], 1]);
});

test('of two imports of one EPUB, one attaches it, and the other leaves no object', async () => {
  const file = await epub('Raced file');
  const send = () => api.admin.import(file);
  const before = await api.objects('files/');
  const [{ body }] = await overtaken(api, writing('files#book#'), send, send);
  await api.sweep();
  const files = await api.admin.walk(`${body.books[0]}/files`);
  expect([files.length, await api.objects('files/')]).toEqual([1, [...before, `files/${files[0].id}`].sort()]);
});

test('an EPUB imported again while its deleted file is being cleared keeps its content', async () => {
  const file = await epub('Deleted file');
  const filesPath = `${(await api.admin.import(file)).body.books[0]}/files`;
  const [old] = await api.admin.walk(filesPath);
  await overtaken(
    api,
    ({ action }) => action === 'DeleteObject',
    () => api.admin.delete(`/files/${old.id}`),
    () => api.admin.import(file),
  );
  const [{ id }] = await api.admin.walk(filesPath);
  expect(sha256((await api.admin.download(id)).bytes)).toBe(sha256(file));
});

test('of two requests with one Idempotency-Key, one makes the book, with no ISBN to stop the other', async () => {
  const post = () => api.admin.post('/books', { title: 'Raced key' }, { 'idempotency-key': 'raced' });
  const [late, early] = await overtaken(api, writing('Raced key'), post, post);
  expect([late.body, await api.admin.count('title=raced key')]).toEqual([early.body, 1]);
});

test.each([
  ['put aside', ['books']],
  ['cleared away', ['books', 'bin']],
])('a shelf keeps a book that is brought back while its entry is being %s', async (name, places) => {
  const book = await api.admin.book({ title: `Returning when ${name}` });
  await api.admin.put(`/users/admin/books/${book.id}`, { rating: 5 });
  for (const place of places) await api.admin.delete(`/${place}/${book.id}`);
  await overtaken(
    api,
    writing('shelf#'),
    () => api.admin.get('/users/admin/books'),
    () => api.admin.import([book]),
  );
  expect((await api.admin.get(`/users/admin/books/${book.id}`)).body.shelf).toMatchObject({ rating: 5 });
});

test.each(['GET', 'PUT', 'DELETE'])(
  'a %s by a user whose name has just gone to another does not reach the other',
  async (method) => {
    const user = await api.user('namesake', 'reader');
    const [{ status }, heir] = await overtaken(
      api,
      ({ action, input }) => action === 'GetItem' && input.Key.sk.S === 'namesake',
      () => user.send(method, '/users/namesake', method === 'PUT' ? { role: 'admin' } : undefined),
      () => api.user('namesake', 'editor'),
    );
    expect([status, (await heir.get('/users/namesake')).body.role]).toEqual([404, 'editor']);
  },
);

test('nor do they see the other’s keys', async () => {
  const user = await api.user('keyholder', 'reader');
  let reads = 0;
  const [{ status }] = await overtaken(
    api,
    // The first is for the token.
    ({ input }) => JSON.stringify(input).includes('principal#keyholder') && ++reads === 2,
    () => user.get('/users/keyholder/keys'),
    () => api.user('keyholder', 'editor'),
  );
  expect(status).toBe(404);
});

test('deleting a user cancels the import that they have running', async () => {
  const editor = await api.user('leaver', 'editor');
  const table = `title\n${times(250, (n) => `Leaving ${n}`).join('\n')}`;
  const [{ status }] = await overtaken(
    api,
    writing('Leaving 1'),
    () => api.admin.finish(editor.post('/imports', table)),
    () => api.admin.delete('/users/leaver'),
  );
  expect([status, (await api.admin.count('q=leaving')) <= 100]).toEqual([409, true]);
});

test('a task that its owner began while being deleted is cancelled before it does anything', async () => {
  const editor = await api.user('latecomer', 'editor');
  const [{ status }] = await overtaken(
    api,
    writing('task#'),
    () => api.admin.finish(editor.post('/books', [{ title: 'Posthumous' }])),
    () => api.admin.delete('/users/latecomer'),
  );
  expect([status, await api.admin.count('q=posthumous')]).toEqual([409, 0]);
});

test.each([
  ['an ISBN', (path) => api.admin.put(path, { title: 'Doomed', isbn: isbn(1) })],
  ['its first chapter', (path) => api.admin.post(`${path}/chapters`, { title: 'One' })],
])('deleting a book that has just been given %s leaves nothing of it', async (_, give) => {
  const path = await newBook({ title: 'Doomed' });
  await overtaken(
    api,
    writing('book#'),
    () => api.admin.delete(path),
    () => give(path),
  );
  expect(await api.tracesOnceErased(idIn(path))).toEqual([]);
});

test('a chapter for a book that has just been deleted is refused, and leaves nothing', async () => {
  const path = await newBook({ title: 'Doomed' });
  const [{ status }] = await overtaken(
    api,
    writing('chapters#'),
    () => api.admin.post(`${path}/chapters`, { title: 'One' }),
    () => api.admin.delete(path),
  );
  expect([status, await api.tracesOnceErased(idIn(path))]).toEqual([404, []]);
});

test('two chapters that are added at once get a position each', async () => {
  const path = `${await newBook({ title: 'Serial' })}/chapters`;
  const add = () => api.admin.post(path, { title: 'Instalment' });
  const answers = await overtaken(api, writing('chapters#'), add, add);
  expect(answers.map(({ body }) => body.position)).toEqual([2, 1]);
});

test('of two writes of a chapter under one ETag, the later fails', async () => {
  const { location, etag } = (await api.admin.post(`${await newBook({ title: 'Host' })}/chapters`, { title: 'One' }))
    .headers;
  const put = () => api.admin.put(location, { title: 'Two' }, { 'if-match': etag });
  expect(statusesInOrder(await overtaken(api, writing('chapters#'), put, put))).toEqual([412, 204]);
});

test('a file that has just been detached is not deleted under its old ETag', async () => {
  const path = await newBook({ title: 'Host' });
  const file = (await api.admin.upload(Buffer.from('a'), { filename: 'a', bookId: idIn(path) })).headers.location;
  const { etag } = (await api.admin.get(file)).headers;
  const answers = await overtaken(
    api,
    writing('file#'),
    () => api.admin.delete(file, { 'if-match': etag }),
    () => api.admin.delete(path),
  );
  expect(statusesInOrder(answers)).toEqual([412, 204]);
});

test('a book that is put on a shelf twice at once, or taken off, counts once', async () => {
  const reader = await api.user('twice', 'reader');
  const { id } = (await api.items('Users')).find(({ sk }) => sk === 'twice');
  const path = `/users/twice${await newBook({ title: 'Shelved' })}`;
  for (const [send, expected, entries] of [
    [() => reader.put(path, {}), [204, 201], 1],
    [() => reader.delete(path), [404, 204], 0],
  ]) {
    expect(statusesInOrder(await overtaken(api, writing('shelf#'), send, send))).toEqual(expected);
    expect(await api.traces(`shelfsize#${id}`)).toMatchObject([{ entries }]);
  }
});

test('of two writes of a shelf’s entry under one ETag, the later fails, and a write is one transaction', async () => {
  const path = `/users/admin${await newBook({ title: 'Rated' })}`;
  let transactions = 0;
  api.intercept((call, proceed) => {
    transactions += Number(writes(call, 'shelf'));
    return proceed(call);
  });
  await api.admin.put(path, { rating: 1 });
  expect(transactions).toBe(1);
  const { etag } = (await api.admin.get(path)).headers;
  const rate = (rating) => () => api.admin.put(path, { rating }, { 'if-match': etag });
  expect(statusesInOrder(await overtaken(api, writing('shelf#'), rate(2), rate(3)))).toEqual([412, 204]);
});

test('a deleted book that two readings of a shelf find at once leaves its count once', async () => {
  const reader = await api.user('counted', 'reader');
  const paths = [await newBook({ title: 'Staying' }), await newBook({ title: 'Going' })];
  for (const path of paths) await reader.put(`/users/counted${path}`, {});
  await api.admin.delete(paths[1]);
  const count = async () => (await reader.get('/users/counted/books/count')).body.count;
  await overtaken(api, writing('shelf#'), count, count);
  expect(await count()).toBe(1);
});

test('deleting a user who has just been made an admin keeps the count of admins right', async () => {
  await api.user('promoted', 'reader');
  await overtaken(
    api,
    writing('principal#promoted'),
    () => api.admin.delete('/users/promoted'),
    () => api.admin.put('/users/promoted', { role: 'admin' }),
  );
  expect(faults(await api.admin.delete('/users/admin'))).toEqual(['role last_admin']);
});

test('a right password that is checked while ten wrong ones fail is refused, and further ones are not even hashed', async () => {
  await api.user('guessed', 'reader');
  const logIn = (password) => api.anonymous.post('/login', { username: 'guessed', password });
  let queries = 0;
  const [{ status }] = await overtaken(
    api,
    ({ action }) => action === 'Query' && ++queries === 2,
    () => logIn(PASSWORD),
    async () => {
      for (const guess of times(10, String)) await logIn(guess);
    },
  );
  // No password can be hashed at this cost, which is not a power of two.
  const user = (await api.items('Users')).find(({ sk }) => sk === 'guessed');
  await api.put('Users', { ...user, password: { ...user.password, N: 3 } });
  expect([status, (await logIn(PASSWORD)).status]).toEqual([429, 429]);
});

test('a row whose book has just given up its ISBN becomes a book of its own', async () => {
  const path = await newBook({ title: 'Renumbered', isbn: isbn(2) });
  const [{ body }] = await overtaken(
    api,
    ({ caller, input }) => caller?.name === 'worker' && input.Key?.pk.S === `book#${idIn(path)}`,
    () => api.admin.import(`title,isbn,year\nAnother,${isbn(2)},1999`),
    () => api.admin.put(path, { title: 'Renumbered' }),
  );
  expect([body.created, (await api.admin.get(path)).body.year]).toEqual([1, undefined]);
});

describe('an upload', () => {
  async function begin() {
    const query = `uploadId=${(await api.admin.post('/chunkedUpload', 'one ')).body.uploadId}`;
    await api.admin.put(`/chunkedUpload?${query}&offset=4`, 'two');
    return { query, commit: () => api.admin.post(`/commitChunkedUpload?${query}`, { filename: 'raced' }) };
  }

  test('that has just been committed takes no further chunk', async () => {
    const { query, commit } = await begin();
    const [late, { body }] = await overtaken(
      api,
      writing('upload#'),
      () => api.admin.put(`/chunkedUpload?${query}&offset=7`, '!'),
      commit,
    );
    expect([late.status, (await api.admin.download(body.id)).text]).toEqual([404, 'one two']);
  });

  test('whose chunks a twin has just committed and cleared away is still committed whole', async () => {
    const { commit } = await begin();
    const [{ status, body }] = await overtaken(api, ({ action }) => action === 'GetObject', commit, commit);
    expect([status, (await api.admin.download(body.id)).text]).toEqual([201, 'one two']);
  });

  test('that has just been abandoned is not reported to a tus client as complete', async () => {
    const tus = {
      'tus-resumable': '1.0.0',
      'upload-length': '1',
      'upload-offset': '0',
      'content-type': 'application/offset+octet-stream',
    };
    const { location } = (await api.admin.post('/tus', undefined, tus)).headers;
    const answers = await overtaken(
      api,
      writing('sealed'),
      () => api.admin.patch(location, 'a', tus),
      () => api.admin.delete(location, tus),
    );
    expect(statusesInOrder(answers)).toEqual([404, 204]);
  });
});

describe('a slow finisher of a chore', () => {
  const vast = (name) => ({ title: name, subjects: times(100, (n) => `${name} ${n}`) });
  const ofChore =
    (kind) =>
    ({ input }) =>
      input.TransactItems?.[0][kind]?.Key?.pk.S === 'chores';

  /** Sends a request that is killed after its own write, and so leaves its chore. */
  async function leavingChore(send) {
    let written = false;
    api.intercept((call, proceed) => {
      if (call.caller?.name !== 'books' || !writes(call, '"catalog"') || written) return proceed(call);
      written = true;
      return killAfter(call, proceed);
    });
    expect((await send()).status).toBe(502);
  }

  async function withChapter(title) {
    const book = await api.admin.book({ title });
    const chapter = (await api.admin.post(`/books/${book.id}/chapters`, { title: 'One' })).body;
    return { book, chapter, path: `/books/${book.id}` };
  }

  test('does not write the rows of a book that has changed again', async () => {
    const path = await newBook({ title: 'Small' });
    await overtaken(
      api,
      ofChore('Update'),
      () => api.admin.put(path, vast('Earlier')),
      () => api.admin.put(path, vast('Later')),
    );
    expect([await api.admin.count('subject=earlier 99'), await api.admin.count('subject=later 99')]).toEqual([0, 1]);
  });

  test('does not remove the chore of a later write', async () => {
    const path = await newBook({ title: 'Small' });
    await overtaken(
      api,
      ofChore('Delete'),
      () => api.admin.put(path, vast('Former')),
      () => leavingChore(() => api.admin.put(path, vast('Latter'))),
    );
    await api.sweep();
    expect([await api.admin.count('subject=former 99'), await api.admin.count('subject=latter 99')]).toEqual([0, 1]);
  });

  test('does not remove the chapters of a book that has been brought back', async () => {
    const { book, chapter, path } = await withChapter('Returned');
    await api.admin.delete(path);
    await overtaken(
      api,
      ofChore('ConditionCheck'),
      () => api.admin.delete(`/bin/${book.id}`),
      () => api.admin.import([{ ...book, chapters: [chapter] }]),
    );
    expect(await api.admin.titles(`${path}/chapters`)).toEqual(['One']);
  });

  test('that has died is replaced by the next write of its book', async () => {
    const path = await newBook({ title: 'Small' });
    await leavingChore(() => api.admin.put(path, vast('Dropped')));
    expect((await api.admin.put(path, vast('Resumed'))).status).toBe(204);
    expect([await api.admin.count('subject=dropped 0'), await api.admin.count('subject=resumed 99')]).toEqual([0, 1]);
  });

  test('that runs out of time keeps the next write of its book waiting', async () => {
    const path = await newBook({ title: 'Small' });
    await leavingChore(() => api.admin.put(path, vast('Unsettled')));
    api.intercept(onFirst(readsChore, (call, proceed) => proceed(call).finally(() => api.pass(9000))));
    expect((await api.admin.put(path, { title: 'Small' })).status).toBe(503);
  });

  test('leaves no chapter of a deleted book to be read meanwhile', async () => {
    const { chapter, path } = await withChapter('Lingering');
    await leavingChore(() => api.admin.delete(path));
    expect(
      statuses([await api.admin.get(`${path}/chapters`), await api.admin.get(`${path}/chapters/${chapter.id}`)]),
    ).toEqual([404, 404]);
  });

  test('keeps a book from being brought back among the chapters of its last life', async () => {
    const book = await api.admin.book({ title: 'Reborn' });
    const path = `/books/${book.id}`;
    await api.admin.delete(path);
    await overtaken(
      api,
      writing('Reborn'),
      () => api.admin.import([book]),
      async () => {
        await api.admin.import([book]);
        await api.admin.post(`${path}/chapters`, { title: 'Of the last life' });
        await leavingChore(() => api.admin.delete(path));
      },
    );
    expect(await api.admin.titles(`${path}/chapters`)).toEqual([]);
  });

  test('is not called for by a chapter whose book is there, or has come back', async () => {
    const { book, path } = await withChapter('Present');
    let transactions = 0;
    const add = () => api.admin.post(`${path}/chapters`, { title: 'Two' });
    api.intercept(async (call, proceed) => {
      const isAdding = call.caller?.name === 'chapters' && call.action === 'TransactWriteItems' && ++transactions;
      if (isAdding === 3) await api.admin.import([book]);
      const answer = await proceed(call);
      if (isAdding === 2) await api.admin.delete(path);
      return answer;
    });
    await add();
    expect(transactions).toBe(1);
    await add();
    expect([transactions, (await api.traces(book.id)).filter(({ pk }) => pk === 'chores')]).toEqual([3, []]);
  });
});
