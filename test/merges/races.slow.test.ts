import { describe, expect, test } from 'vitest';
import { restore } from '../bin/whole-book.ts';
import { made, set, useLibrary, verdictOf } from '../lending/library.ts';
import { inParallel } from '../support/client.ts';
import { killAfter, onFirst, overtaken, tearing, writes } from '../support/faults.ts';
import { isbn } from '../support/random.ts';
import { expectSound } from '../upkeep/operator.ts';

const library = useLibrary({ limitsDivisor: 100 });
const { api, lend, giveBack, hold, read } = library;
const start = ({ id }, others, query = '') =>
  api.admin.post(`/books/${id}/merges${query}`, { bookIds: others.map((one) => one.id) });
const merge = (book, ...others) => api.admin.finish(start(book, others));
const bin = ({ id }) => api.admin.delete(`/books/${id}`);
const addCopy = ({ id }, details = {}) => api.admin.post(`/books/${id}/copies`, details);
const copiesOf = ({ id }) => api.admin.walk(`/books/${id}/copies?limit=200`);

const isByWorker = (call) => /worker/i.test(call.caller?.name);
const asks = (action, text) => (call) => call.action === action && JSON.stringify(call.input).includes(text);
const worker = (action, text) => (call) => isByWorker(call) && asks(action, text)(call);
const workerWrites = (text) => worker('TransactWriteItems', text);

/** Merges the other book into its own, and acts just before the first call that matches. */
const during = async (own, other, matches, meanwhile) =>
  (await overtaken(api, matches, () => merge(own, other), meanwhile))[0];

describe('a copy', () => {
  test('keeps an edit that is made as it moves', async () => {
    const [own, other] = [await library.book(), await library.book({})];
    const edit = () => api.admin.patch(other.copies[0].path, set({ location: 'Hall' }));
    await during(own, other, workerWrites('barcode#'), edit);
    expect(await copiesOf(own)).toMatchObject([{ location: 'Hall' }]);
  });

  test('does not replace one that has just got its id', async () => {
    const [own, other] = [await library.book(), await library.book({})];
    const twin = JSON.stringify([{ id: other.copies[0].id, bookId: own.id, title: own.title, barcode: 'twin' }]);
    await during(own, other, workerWrites('barcode#'), () => api.admin.import(twin));
    expect(await copiesOf(own)).toHaveLength(2);
  });

  test('moves though it was still landing when the merge began', async () => {
    const [own, other] = [await library.book(), await library.book()];
    let merging;
    // No call conflicts with the half that has not landed, so the test lets it land once the merge has looked a few times.
    const meanwhile = () =>
      new Promise((looked) => {
        let looks = 0;
        const isDue = (call) => worker('Query', `copies#${other.id}`)(call) && ++looks === 4;
        api.intercept(onFirst(isDue, (call, proceed) => proceed(call).finally(looked), { mayMiss: true }));
        merging = merge(own, other).finally(looked);
      });
    const half = { text: 'barcode#landing', first: /^book#/ };
    await tearing(api, half, () => addCopy(other, { barcode: 'landing' }), meanwhile);
    await merging;
    expect(await copiesOf(own)).toHaveLength(1);
  });

  test('is found by a scan though its barcode has yet to follow it', async () => {
    const [own, other, patron] = [await library.book(), await library.book({}), await library.patron()];
    const [, loan] = await tearing(
      api,
      { text: 'barcode#', first: /^(?!barcode#)/ },
      () => merge(own, other),
      () => lend(other.copies[0], patron),
    );
    expect(made(loan).bookId).toBe(own.id);
  });

  test('that leaves no room for the others stops a merge, and its dry run', async () => {
    const [url] = (await api.admin.import('title,copies\nStocked,998')).body.books;
    const [own, other] = [{ id: url.slice(-26) }, await library.book({}, {})];
    const [foreseen, { body }] = await overtaken(
      api,
      worker('BatchGetItem', other.id),
      () => api.admin.finish(start(own, [other], '?dryRun=true')),
      () => addCopy(own),
    );
    await api.admin.delete(`/books/${own.id}/copies/${body.id}`);
    const answer = await during(own, other, worker('GetItem', `copies#${own.id}`), () => addCopy(own));
    expect([foreseen, answer].map(verdictOf)).toEqual(['409 limit_exceeded', '409 limit_exceeded']);
  });
});

describe('lending', () => {
  test('keeps a loan that is made as the past ones move', async () => {
    const [own, other, patron] = [await library.book(), await library.book(), await library.patron()];
    const lendNew = async () => lend(made(await addCopy(other, { barcode: 'late' })), patron);
    await during(own, other, worker('Query', `loans#book#${other.id}`), lendNew);
    expect((await giveBack({ barcode: 'late' })).body.loan?.bookId).toBe(own.id);
    await api.sweep();
    await expectSound(api);
  });

  test('counts a loan that is made as the figures move', async () => {
    const [own, other, patron] = [await library.book(), await library.book({}), await library.patron()];
    const borrow = async (copy) => [made(await lend(copy, patron)), await giveBack(copy)];
    await borrow(other.copies[0]);
    await during(own, other, workerWrites('figures#'), async () =>
      borrow(made(await addCopy(other, { barcode: 'counted' }))),
    );
    const { entities } = await read('/statistics/books');
    expect(entities.find(({ bookId }) => bookId === own.id).loans).toBe(2);
  });

  test('moves no hold to a book that has just gone', async () => {
    const [own, other, patron] = [await library.book(), await library.book({}), await library.patron()];
    made(await lend(other.copies[0], await library.patron()));
    const { id } = made(await hold(other.id, patron));
    const answer = await during(own, other, worker('Query', `copies#${other.id}`), () => bin(own));
    expect([answer.status, await read(`/holds/${id}`)]).toMatchObject([409, { bookId: other.id, status: 'waiting' }]);
  });
});

test('the file of a book whose restoration was cut off moves', async () => {
  const [own, other] = [await library.book(), await library.book()];
  await api.admin.upload(Buffer.from('kept'), { filename: 'kept.txt', bookId: other.id });
  await bin(other);
  api.expectsServerErrors = true;
  api.intercept(onFirst((call) => writes(call, '"remains"'), killAfter));
  await restore(api.admin, other.id);
  await merge(own, other);
  expect(await api.admin.walk(`/books/${own.id}/files`)).toHaveLength(1);
});

test('a merge ends though a stranger takes the ISBN that it has freed', async () => {
  const [own, other] = [await library.book(), await api.admin.book({ title: 'Numbered', isbn: isbn(1) })];
  const claims = (call) => workerWrites(`isbn#${isbn(1)}`)(call) && !writes(call, 'aliases');
  const { body } = await during(own, other, claims, () => api.admin.book({ title: 'Stranger', isbn: isbn(1) }));
  expect([body.book.isbn, body.book.identifiers]).toEqual([undefined, [{ scheme: 'isbn', value: isbn(1) }]]);
});

test('of two merges that lock the same books at once, one goes ahead', async () => {
  const [one, other] = [await library.book({}), await library.book({})];
  const [locking, moving] = [Promise.withResolvers(), Promise.withResolvers()];
  let first;
  const holdLock = onFirst(workerWrites('merging#'), async (call, proceed) => {
    locking.resolve();
    await moving.promise;
    return proceed(call);
  });
  const holdMove = onFirst(workerWrites('barcode#'), async (call, proceed) => {
    moving.resolve();
    await first;
    return proceed(call);
  });
  api.intercept((call, proceed) => holdLock(call, (passed) => holdMove(passed, proceed)));
  first = merge(one, other);
  await locking.promise;
  expect([(await merge(other, one)).status, verdictOf(await first)]).toEqual([200, '409 in_use']);
});

describe('the way from a merged book', () => {
  test('is not made anew once its book has been erased', async () => {
    const [last, own, first] = await inParallel(3, () => library.book());
    await merge(own, first);
    const erase = async () => [await bin(own), await api.admin.delete(`/bin/${own.id}`)];
    await during(last, own, workerWrites(`merged#${last.id}`), erase);
    expect((await api.admin.get(`/books/${first.id}`)).status).toBe(404);
  });

  test('is all that an import removes which gives its id to a new book', async () => {
    const [own, other] = [await library.book(), await library.book()];
    await merge(own, other);
    await bin(own);
    const again = () => api.admin.import(JSON.stringify([{ id: other.id, title: other.title }]));
    await overtaken(api, workerWrites('aliases'), again, async () => [await again(), await bin(other)]);
    expect((await api.admin.walk('/bin')).map(({ id }) => id)).not.toContain(other.id);
  });
});

describe('a list', () => {
  const listOf = async (...books) =>
    made(await api.admin.post('/lists', { title: 'Listed', bookIds: books.map(({ id }) => id) }));
  const refill = ({ id }, ...books) =>
    api.admin.put(`/lists/${id}`, { title: 'Listed', bookIds: books.map((book) => book.id) });

  test('keeps an edit that is made as a place in it moves', async () => {
    const [own, other] = [await library.book(), await library.book()];
    const path = `/lists/${(await listOf(other)).id}`;
    await during(own, other, workerWrites('listed#'), () => api.admin.patch(path, set({ title: 'Renamed' })));
    expect(await read(path)).toMatchObject({ title: 'Renamed', bookIds: [own.id] });
  });

  test('is found by its book, though a write that was cut off has taken that off it', async () => {
    const [own, other] = [await library.book(), await library.book()];
    const list = await listOf(own, other);
    api.expectsServerErrors = true;
    await during(own, other, worker('GetItem', `list#${list.id}`), () => {
      api.intercept(onFirst((call) => writes(call, '"removed"'), killAfter));
      return refill(list, other);
    });
    await api.sweep();
    expect(await api.admin.walk(`/lists?bookId=${own.id}`)).toMatchObject([{ bookIds: [own.id] }]);
  });

  test('that follows a merge does not bring back a book that has just been deleted', async () => {
    const [own, other, doomed] = await inParallel(3, () => library.book());
    const list = await listOf(doomed);
    await overtaken(
      api,
      (call) => writes(call, 'listed#'),
      () => refill(list, doomed, other),
      async () => {
        await merge(own, other);
        api.intercept(
          onFirst(
            (call) => writes(call, '"added"') && writes(call, own.id),
            (call, proceed) => bin(doomed).then(() => proceed(call)),
          ),
        );
      },
    );
    expect((await read(`/lists/${list.id}`)).bookIds).toEqual([own.id]);
  });
});

describe('a shelf that follows a merge', () => {
  let count = 0;
  async function shelved(number = 1) {
    const username = `shelver${++count}`;
    const [reader, own] = [await api.user(username, 'reader'), await library.book()];
    const others = await inParallel(number, () => library.book());
    const path = `/users/${username}/books`;
    for (const { id } of others) await reader.put(`${path}/${id}`, { review: 'Fine' });
    await merge(own, ...others);
    return { own, reader, path, look: async () => (await reader.get(path)).body };
  }
  const readsEntries = (own) => (call) => asks('TransactGetItems', 'shelf#')(call) && asks(call.action, own.id)(call);
  const having = ({ id }) => ({ entities: [{ id, shelf: { review: 'Fine' } }], pagination: { count: 1 } });

  test('follows a further one too', async () => {
    const [{ own, look }, last] = [await shelved(), await library.book()];
    const [page] = await overtaken(api, readsEntries(own), look, () => merge(last, own));
    expect(page).toMatchObject(having(last));
  });

  test('in two requests at once has the entry once', async () => {
    const { own, look } = await shelved();
    expect(await overtaken(api, readsEntries(own), look, look)).toMatchObject([having(own), having(own)]);
  });

  test('keeps the entry for a book that is half way into the bin', async () => {
    const { own, look } = await shelved();
    await tearing(api, { text: '"deletedAt"', first: /^book#\w+ book$/ }, () => bin(own), look);
    await restore(api.admin, own.id);
    expect(await look()).toMatchObject(having(own));
  });

  test('follows a book that leaves the bin and is merged while its entry is being put aside', async () => {
    const [{ own, look }, last] = [await shelved(), await library.book()];
    await look();
    await bin(own);
    let reads = 0;
    // The first read of its remains is the look for merges.
    const readsAgain = (call) => asks('BatchGetItem', '"remains"')(call) && ++reads === 2;
    await overtaken(api, readsAgain, look, () => restore(api.admin, own.id).then(() => merge(last, own)));
    expect(await look()).toMatchObject(having(last));
  });

  test('does not count a book that has just gone', async () => {
    const { own, look } = await shelved();
    const [page] = await overtaken(
      api,
      (call) => writes(call, 'shelf#') && writes(call, own.id),
      look,
      () => bin(own),
    );
    expect([page, await look()].map(({ pagination }) => pagination.count)).toEqual([0, 0]);
  });

  test('of many books takes more than one request', async () => {
    const { own, reader, path, look } = await shelved(3);
    expect((await reader.get(path)).status).toBe(503);
    expect(await look()).toMatchObject(having(own));
  });
});
