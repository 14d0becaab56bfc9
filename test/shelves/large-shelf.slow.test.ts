import { beforeAll, describe, expect, test } from 'vitest';
import { inGroupsOf } from '../../shared/concurrency.ts';
import { times } from '../support/client.ts';
import { overtaken, refusal, tearing, writes } from '../support/faults.ts';
import { seedCatalogue, seedShelf } from '../support/seed.ts';
import { useStack } from '../support/stack.ts';

const SHELF = '/users/admin/books';
const LOCALES = ['en'];
const made = (count) => times(count, (n) => ({ title: `Book ${1000 + ((n * 7) % count)}`, year: 1900 + (n % 10) }));
const retitle = (api, { id }, value) => api.admin.patch(`/books/${id}`, [{ op: 'replace', path: '/title', value }]);

describe('a shelf of 1,200 as the first release stored it', () => {
  const api = useStack({ settings: { locales: LOCALES } });
  let [shelved, others] = [];
  const headOfShelf = async () => (await api.items('Catalog')).find(({ pk }) => pk.startsWith('shelfsize#'));
  const remove = ({ id }) => {
    shelved = shelved.filter((book) => book.id !== id);
    return api.admin.delete(`/books/${id}`);
  };
  /** The count, and whether it came without reading the shelf. */
  const count = async () => {
    const { body, cost } = await api.admin.get(`${SHELF}/count`);
    return [body.count, cost.read < 30];
  };
  /** The first title, and whether it came without reading the books. */
  const first = async () => {
    const { body, cost } = await api.admin.get(`${SHELF}?sort=title&limit=1`);
    expect(body.pagination.count).toBe(shelved.length);
    return [body.entities[0].title, cost.read < 150];
  };

  beforeAll(async () => {
    const books = await seedCatalogue(api.stack, made(1700), LOCALES);
    [shelved, others] = [books.slice(0, 1200), books.slice(1200)];
    await seedShelf(api, shelved);
    await remove(shelved.at(-1));
  });

  test('is read whole once, and from then on a page costs little more than its books', async () => {
    expect([await count(), await count(), await first()]).toEqual([
      [1199, false],
      [1199, true],
      ['Book 1000', true],
    ]);
    expect((await api.admin.get(`${SHELF}?limit=50`)).cost.read).toBeLessThan(62);
    const ids = shelved.map(({ id }) => ({ id }));
    expect(await api.admin.walk(`${SHELF}?fields=id&limit=100`)).toEqual(ids);
    expect((await api.admin.get(`${SHELF}?fields=id&sort=-id&offset=2&limit=3`)).body.entities).toEqual(
      ids.toReversed().slice(6, 9),
    );
    expect((await api.admin.get(`${SHELF}/count?year=1903`)).body.count).toBe(120);
  });

  test('is right straight after an edit, a deletion, and a book taken off or put on', async () => {
    await retitle(api, shelved[5], 'Aardvark');
    expect(await first()).toEqual(['Aardvark', true]);
    await remove(shelved[5]);
    await remove(others.pop());
    expect([await count(), await first()]).toEqual([
      [1198, true],
      ['Book 1000', true],
    ]);
    const [book] = shelved.splice(9, 1);
    await api.admin.delete(`${SHELF}/${book.id}`);
    await retitle(api, book, 'Abacus');
    expect(await first()).toEqual(['Book 1000', true]);
    shelved.push(book);
    await api.admin.put(`${SHELF}/${book.id}`, {});
    expect(await first()).toEqual(['Abacus', true]);
  });

  test('keeps a book that was deleted and then brought back under its id', async () => {
    const file = Buffer.from(JSON.stringify([(await api.admin.get(`/books/${shelved[3].id}`)).body]));
    await api.admin.delete(`/books/${shelved[3].id}`);
    expect((await api.admin.import(file)).body.created).toBe(1);
    expect(await count()).toEqual([shelved.length, true]);
  });

  test('takes no entry for a book that is deleted while it is being shelved', async () => {
    const book = others.pop();
    const [put] = await overtaken(
      api,
      (call) => writes(call, 'shelf#'),
      () => api.admin.put(`${SHELF}/${book.id}`, {}),
      () => remove(book).then(count),
    );
    expect([put.status, await count()]).toEqual([404, [shelved.length, true]]);
  });

  test('waits for a deletion that is half landed', async () => {
    const half = { text: shelved[7].id, first: /^(catalog|changes)/ };
    await tearing(api, half, () => remove(shelved[7]), count);
    expect(await count()).toEqual([shelved.length, true]);
  });

  test('waits for an edit that is half landed, before it stores an index', async () => {
    await api.put('Catalog', { ...(await headOfShelf()), index: 'shelves/expired' });
    const half = { text: 'Aback', first: /^(catalog|changes)/ };
    await tearing(api, half, () => retitle(api, shelved[8], 'Aback'), first);
    expect(await first()).toEqual(['Aback', true]);
  });

  test('is right without its index, or if none can be stored', async () => {
    api.intercept((call, proceed) => (call.service === 's3' ? refusal(call) : proceed(call)));
    expect(await first()).toEqual(['Aback', false]);
  });

  test('is right when the changes that it has not seen have expired', async () => {
    await retitle(api, shelved[8], 'Aachen');
    await remove(shelved[20]);
    api.pass(91 * 24 * 3600 * 1000);
    api.admin = await api.logIn('admin');
    expect([await count(), await first()]).toEqual([
      [shelved.length, false],
      ['Aachen', true],
    ]);
  });

  test('is right after more deletions than are worth looking up, and cheap again at once', async () => {
    await api.admin.finish(api.admin.delete('/books?year=1901'));
    await api.admin.finish(api.admin.delete('/books?year=1902'));
    shelved = shelved.filter(({ year }) => year !== 1901 && year !== 1902);
    const { body, cost } = await api.admin.get(`${SHELF}/count`);
    expect([body.count, cost.read < 1000, await count()]).toEqual([shelved.length, true, [shelved.length, true]]);
  });
});

describe('a shelf that grows a book at a time', () => {
  const api = useStack({ settings: { locales: LOCALES } });

  test('is cheap to count and to sort at its first read', async () => {
    const books = await seedCatalogue(api.stack, made(450), LOCALES);
    for (const group of inGroupsOf(3, books))
      await Promise.all(group.map(({ id }) => api.admin.put(`${SHELF}/${id}`, {})));
    const [count, sorted] = [await api.admin.get(`${SHELF}/count`), await api.admin.get(`${SHELF}?sort=title&limit=1`)];
    expect([count.body.count, count.cost.read < 10, sorted.cost.read < 100]).toEqual([450, true, true]);
    expect(await api.objects('shelves/')).toHaveLength(1);
  });

  test('is as cheap after an import has added to it', async () => {
    await api.admin.import(`title\n${times(400, (n) => `Imported ${n}`).join('\n')}`, '?shelve=true');
    const { body, cost } = await api.admin.get(`${SHELF}?sort=title&limit=1`);
    expect([body.pagination.count, cost.read < 200]).toEqual([850, true]);
  });
});
