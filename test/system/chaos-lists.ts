import { expect } from 'vitest';

/** A client's reading lists, of its own books. */
export function listOperations({ ledger, random, own, read, post, remove, change }) {
  const mine = [];
  const contentOf = (title) => ({
    title,
    featured: random.chance(0.5),
    bookIds: own.filter(() => random.chance(0.5)).map(({ id }) => id),
  });
  async function makeList(name) {
    const content = contentOf(name);
    const { id } = (await post('/lists', content, 201, name)).body;
    mine.push(id);
    ledger.lists.set(id, content);
  }
  return {
    makeList,
    async editList(name) {
      if (mine.length === 0) await makeList(name);
      const [id, content] = [random.pick(mine), contentOf(`${name}x`)];
      await change(`/lists/${id}`, content);
      ledger.lists.set(id, content);
      expect((await read(`/lists/${id}/books?fields=id`)).entities.map((book) => book.id)).toEqual(content.bookIds);
    },
    async removeList(name) {
      await makeList(name);
      const id = mine.shift();
      await remove(`/lists/${id}`);
      ledger.lists.delete(id);
    },
  };
}

/** Each list is as it was last written, but for the books that have been deleted since. */
export async function expectLists({ admin }, ledger, books) {
  const remaining = new Set(books.map(({ id }) => id));
  const expected = [...ledger.lists]
    .map(([id, list]) => ({ id, ...list, bookIds: list.bookIds.filter((bookId) => remaining.has(bookId)) }))
    .sort((a, b) => (a.id < b.id ? -1 : 1));
  const fields = 'fields=id,title,featured,bookIds&limit=200';
  expect(await admin.walk(`/lists?${fields}`)).toEqual(expected);
  expect(await admin.walk(`/lists?featured=true&${fields}`)).toEqual(expected.filter(({ featured }) => featured));
}
