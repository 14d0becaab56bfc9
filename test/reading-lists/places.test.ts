import { marshall } from '@aws-sdk/util-dynamodb';
import { expect, test } from 'vitest';
import { remainsKey } from '../../shared/books/keys.ts';
import { newId } from '../../shared/ids.ts';
import { statuses, times } from '../support/client.ts';
import { cancel, killAfter, onEvery, onFirst, overtaken, tearing, writes } from '../support/faults.ts';
import { sized } from '../support/size.ts';
import { useStack } from '../support/stack.ts';
import { expectSound, operated } from '../upkeep/operator.ts';

const REMAINS = remainsKey('').sk;
const api = useStack({ limitsDivisor: 100 });
const writing = (text) => (call) => writes(call, text);
const newBook = async () => (await api.admin.book({ title: 'Listed' })).id;
const newList = async (...bookIds) => (await api.admin.post('/lists', { title: 'A list', bookIds })).body.id;
const booksOf = async (id) => (await api.admin.get(`/lists/${id}`)).body.bookIds;
const setBooks = (id, ...bookIds) => api.admin.put(`/lists/${id}`, { title: 'A list', bookIds });
const append = (id, value) => api.admin.patch(`/lists/${id}`, [{ op: 'add', path: '/bookIds/-', value }]);
const listsWith = async (bookId) => (await api.admin.walk(`/lists?bookId=${bookId}&limit=200`)).map(({ id }) => id);

/** The list is written, and its function dies before it has made a place. */
async function cutShort(send) {
  api.intercept(onFirst(writing('lists#featured'), killAfter));
  expect((await send()).status).toBe(502);
}

test('a list of more books than a transaction holds is made, shown whole, and cleared', async () => {
  const count = sized(110, 500);
  await api.admin.import(`title,publisher\n${times(count, (n) => `Volume ${n},Long`).join('\n')}`);
  const ids = (await api.admin.walk('/books?publisher=Long&limit=200')).map(({ id }) => id).reverse();
  const id = await newList(...ids);
  expect(await api.traces('listed#')).toHaveLength(count);
  const { text } = await api.anonymous.get(`/lists/${id}`, { accept: 'text/html' });
  expect([...text.matchAll(/books\/(\w{26})/g)].map(([, bookId]) => bookId)).toEqual(ids);
  await api.admin.delete(`/lists/${id}`);
  expect(await api.traces(id)).toEqual([]);
});

test('a book on more lists than a transaction holds leaves them all', async () => {
  const book = await newBook();
  for (let n = 0; n < 55; n++) await newList(book);
  expect(await listsWith(book)).toHaveLength(55);
  expect((await api.admin.get(`/lists?bookId=${book}&sort=title`)).status).toBe(400);
  await api.admin.delete(`/books/${book}`);
  expect(await api.tracesOnceErased(book)).toEqual([]);
});

test('two editors who add at once both add', async () => {
  const [id, one, two] = [await newList(), await newBook(), await newBook()];
  const answers = await overtaken(
    api,
    writing(`list#${id}`),
    () => append(id, one),
    () => append(id, two),
  );
  expect({ statuses: statuses(answers), books: await booksOf(id) }).toEqual({
    statuses: [204, 204],
    books: [two, one],
  });
});

test.each([
  ['the list is written', 'lists#featured'],
  ['its place is written', 'listed#'],
])('a book that is deleted just before %s does not stay in the list', async (_, text) => {
  const [id, kept, book] = [await newList(), await newBook(), await newBook()];
  await overtaken(
    api,
    writing(text),
    () => setBooks(id, book, kept),
    () => api.admin.delete(`/books/${book}`),
  );
  expect({ books: await booksOf(id), traces: await api.tracesOnceErased(book) }).toEqual({ books: [kept], traces: [] });
});

test('nor does one that is deleted while its place is landing', async () => {
  const [id, book] = [await newList(), await newBook()];
  const tear = { text: 'listed#', first: /^book#/ };
  await tearing(
    api,
    tear,
    () => setBooks(id, book),
    () => api.admin.delete(`/books/${book}`),
  );
  expect({ books: await booksOf(id), traces: await api.tracesOnceErased(book) }).toEqual({ books: [], traces: [] });
});

/** A list takes a book that is deleted at that moment, and `meanwhile` overtakes a later call of the list's chore. */
async function takingBinned(matches, meanwhile) {
  const [id, book] = [await newList(), await newBook()];
  const binAndWait = async () => {
    await api.admin.delete(`/books/${book}`);
    const overtake = (call, proceed) => meanwhile(book).then(() => proceed(call));
    api.intercept(onFirst((call) => call.caller?.name === 'lists' && matches(call), overtake));
  };
  await overtaken(api, writing('lists#featured'), () => setBooks(id, book), binAndWait);
  return { id, book };
}

test('but one that is back from the bin before the list has let it go does stay', async () => {
  const readsRemains = ({ action, input }) => action === 'GetItem' && input.Key.sk.S === REMAINS;
  const { id, book } = await takingBinned(readsRemains, (one) => api.admin.post(`/bin/${one}/restoration`));
  expect([await booksOf(id), await listsWith(book)]).toEqual([[book], [id]]);
});

test('and one that is erased by then has no place kept', async () => {
  const { id, book } = await takingBinned(writing('unlisted#'), (one) => api.admin.delete(`/bin/${one}`));
  expect({ books: await booksOf(id), traces: await api.traces(book) }).toEqual({ books: [], traces: [] });
});

test('a list that is landing is not taken for missing, nor its chore finished without it', async () => {
  const [id, book] = [await newList(), await newBook()];
  const deleteAndSweep = () => api.admin.delete(`/books/${book}`).then(api.sweep);
  await tearing(api, { text: 'lists#featured', first: /^chores/ }, () => setBooks(id, book), deleteAndSweep);
  expect(await booksOf(id)).toEqual([]);

  const readNewest = async () =>
    api.admin.get(`/lists/${(await api.items('Catalog')).findLast(({ pk }) => pk === 'lists').id}`);
  const [made, { body }] = await tearing(api, { text: 'lists#featured', first: /^lists / }, newList, readNewest);
  expect(body.id).toBe(made);
});

test('a write is put off while the chore before it cannot be finished', async () => {
  const [id, book] = [await newList(), await newBook()];
  await cutShort(() => append(id, book));
  api.intercept(
    onEvery(writing('listed#'), (call) => {
      api.pass(10_000);
      return cancel(call, 'ConditionalCheckFailed');
    }),
  );
  expect((await setBooks(id)).status).toBe(503);
  api.intercept();
  await api.sweep();
});

test('a deletion does not undo an edit that overtakes it', async () => {
  const [book, other] = [await newBook(), await newBook()];
  const id = await newList(book);
  await overtaken(
    api,
    writing(`list#${id}`),
    () => api.admin.delete(`/books/${book}`),
    () => append(id, other),
  );
  expect(await booksOf(id)).toEqual([other]);
});

test('after a crash the sweeper makes the places, and takes off a book that has gone meanwhile', async () => {
  const [id, kept, book] = [await newList(), await newBook(), await newBook()];
  await cutShort(() => setBooks(id, book, kept));
  await api.admin.delete(`/books/${book}`);
  expect(await api.admin.walk(`/lists/${id}/books?fields=id`)).toEqual([{ id: kept }]);
  await api.sweep();
  expect({ books: await booksOf(id), lists: await listsWith(kept) }).toEqual({ books: [kept], lists: [id] });
});

/** A list of a book and another. The first has been in the bin, and its restoration died before it reached the list. */
async function halfRestored() {
  const [book, other] = [await newBook(), await newBook()];
  const id = await newList(book, other);
  await api.admin.delete(`/books/${book}`);
  api.intercept(onFirst(writing('isRestored'), killAfter));
  expect((await api.admin.post(`/bin/${book}/restoration`)).status).toBe(502);
  expect([(await api.admin.get(`/books/${book}`)).status, await booksOf(id)]).toEqual([200, [other]]);
  return { id, book, other };
}

test('a restoration that was cut off does not put its book on a list that has since been replaced', async () => {
  const { id, book, other } = await halfRestored();
  await setBooks(id, other);
  await api.sweep();
  expect([await booksOf(id), await listsWith(book)]).toEqual([[other], []]);
});

test('but the book has its place on one that is added to, by two editors at once', async () => {
  const [{ id, book, other }, first, second] = [await halfRestored(), await newBook(), await newBook()];
  await overtaken(
    api,
    writing(`unlisted#${book}`),
    () => append(id, second),
    () => append(id, first),
  );
  expect([await booksOf(id), await listsWith(book)]).toEqual([[book, other, first, second], [id]]);
  await api.sweep();
});

test('a chore that takes off one deleted book does not bring back another', async () => {
  const [early, late] = [await newBook(), await newBook()];
  const id = await newList(early);
  await cutShort(() => append(id, late));
  await api.admin.delete(`/books/${late}`);
  await overtaken(api, writing('bookIds'), api.sweep, () => api.admin.delete(`/books/${early}`));
  expect(await booksOf(id)).toEqual([]);
});

test('the next writer finishes a chore first, and a slow finisher then changes nothing', async () => {
  const book = await newBook();
  const id = await newList(book);
  await cutShort(() => setBooks(id));
  await overtaken(api, writing('listed#'), api.sweep, () => setBooks(id, book));
  expect(await listsWith(book)).toEqual([id]);
});

test('a write does not replace the chore of one that came in between', async () => {
  const [id, one, two] = [await newList(), await newBook(), await newBook()];
  const readsList = ({ action, input }) => action === 'GetItem' && JSON.stringify(input).includes(`list#${id}`);
  await overtaken(
    api,
    readsList,
    () => append(id, two),
    () => cutShort(() => append(id, one)),
  );
  expect({ withOne: await listsWith(one), withTwo: await listsWith(two) }).toEqual({ withOne: [id], withTwo: [id] });
});

test('a repair takes a lost book off a list, removes a stray place, and marks a listed book', async () => {
  const [kept, lost] = [await newBook(), newId()];
  const id = await newList(kept);
  const [list] = (await api.traces(`list#${id}`)).filter(({ sk }) => sk === 'list');
  await api.put('Catalog', { ...list, bookIds: [lost, kept] });
  await api.put('Catalog', { pk: `listed#${kept}`, sk: newId() });
  await api.asOperator('dynamodb', 'UpdateItem', {
    TableName: api.nameOf('DynamoDB::Table', 'Catalog'),
    Key: marshall({ pk: `book#${kept}`, sk: 'book' }),
    UpdateExpression: 'REMOVE dependents',
  });
  const { damages } = await operated(api, 'check', '--repair');
  expect(damages.map(({ damage }) => damage).sort()).toEqual([
    'deleted book in a reading list',
    'stray place in a reading list',
    'wrong marks on a book',
  ]);
  expect({ books: await booksOf(id), lists: await listsWith(kept) }).toEqual({ books: [kept], lists: [id] });
  await expectSound(api);
});
