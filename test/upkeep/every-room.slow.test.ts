import { beforeAll, describe, expect, test } from 'vitest';
import { ROOMS } from '../../functions/rooms.ts';
import { ItemKinds } from '../../shared/aws/item-kinds.ts';
import { newId } from '../../shared/ids.ts';
import { answersAt, restore } from '../bin/whole-book.ts';
import { PASSWORD, TABLES, useStack } from '../support/stack.ts';
import { expectSound, newFolder, operated } from './operator.ts';

// A room that stores more than running items has a `sample.ts` in its folder of tests. Its `sample` stores something of
// each kind, for a book and a user of its own, and gives the paths at which that is read. `passing` names the kinds
// that a sample cannot have, `outlasting` those that may go on naming a deleted user, and `outlastingBook` a book.

const STRANGER = /^book#\w+ history$/;
const api = useStack({ strangers: STRANGER });
const KINDS = new ItemKinds(ROOMS);
const lasts = ({ nature }) => nature !== 'running';
const NAMES = [...new Set(KINDS.all.filter(lasts).map(({ room }) => room))];
const samples = {};

/** The lasting items of a stack, each with its table and kind. */
async function itemsOf(stack) {
  const found = [];
  for (const table of TABLES)
    for (const item of await stack.items(table)) {
      const kind = KINDS.of({ ...item, table: table.toLowerCase() });
      if (kind && lasts(kind)) found.push({ table, item, kind, key: `${table} ${item.pk} ${item.sk}` });
    }
  return found.sort((a, b) => (a.key < b.key ? -1 : 1));
}
const itemsIn = async (stack, room) => (await itemsOf(stack)).filter(({ kind }) => kind.room === room);

beforeAll(async () => {
  for (const name of NAMES) {
    const { sample, passing = [], outlasting = [], outlastingBook = [] } = await import(`../${name}/sample.ts`);
    const book = await api.admin.book({ title: `For ${name}` });
    const user = (await api.admin.post('/users', { username: `for-${name}`, role: 'editor', password: PASSWORD })).body;
    user.client = await api.logIn(user.username);
    user.id = (await api.items('Users')).find(({ sk }) => sk === user.username).id;
    samples[name] = { book, user, passing, outlasting, outlastingBook, paths: await sample({ api, book, user }) };
  }
  for (const one of Object.values(samples)) one.answers = await answersAt(api, one.paths);
});

test.each(NAMES)('the sample of %s has every kind that the room declares, and can be read', async (name) => {
  const { passing, answers } = samples[name];
  const stored = new Set((await itemsOf(api)).map(({ kind }) => kind));
  const absent = KINDS.all.filter((kind) => kind.room === name && lasts(kind) && !stored.has(kind));
  expect(absent.map(({ noun }) => noun)).toEqual(passing);
  expect(Object.entries(answers).filter(([, { status }]) => status >= 400)).toEqual([]);
});

describe('a backup, restored to an empty deployment', () => {
  const target = useStack({ strangers: STRANGER });
  const stranger = { pk: `book#${newId()}`, sk: 'history', told: 'by a resource that declares nothing' };

  beforeAll(async () => {
    await api.put('Catalog', stranger);
    const folder = newFolder();
    expect(await operated(api, 'backup', folder)).toMatchObject({ code: 0, flaws: [] });
    expect(await operated(target, 'restore', folder)).toMatchObject({ code: 0 });
    target.admin = await target.logIn('admin');
  });

  test.each(NAMES)('has the truth of %s as it was, and answers alike', async (name) => {
    const truthIn = async (stack) =>
      (await itemsIn(stack, name)).filter(({ kind }) => kind.nature === 'truth').map(({ item }) => ({ ...item, v: 0 }));
    expect(await truthIn(target)).toEqual(await truthIn(api));
    expect(await answersAt(target, samples[name].paths)).toEqual(samples[name].answers);
  });

  test('has an item that no room declares, which a repair reports and leaves, under a key of ours too', async () => {
    expect(await operated(target, 'check', '--repair')).toMatchObject({
      code: 0,
      damages: [],
      unowned: { count: 1, examples: [expect.stringContaining(stranger.pk)] },
    });
    expect(await target.traces(stranger.told)).toMatchObject([stranger]);
  });
});

test.each(NAMES)('a lost item of each kind that %s derives is missed, and made again', async (name) => {
  const { book, user, paths, answers } = samples[name];
  const isOwn = ({ item }) => [book.id, user.id, user.username].some((id) => JSON.stringify(item).includes(id));
  const derived = (await itemsIn(api, name)).filter(({ kind }) => kind.nature === 'derived');
  const lost = [...Map.groupBy(derived, ({ kind }) => kind).values()].map((ofKind) => ofKind.find(isOwn) ?? ofKind[0]);
  for (const { table, item } of lost) await api.remove(table, item);

  const { code, damages } = await operated(api, 'check', '--repair');
  expect({ code, hasFound: damages.length > 0 }).toEqual({ code: 0, hasFound: lost.length > 0 });
  const keys = (await itemsIn(api, name)).map(({ key }) => key);
  expect(lost.map(({ key }) => key).filter((key) => !keys.includes(key))).toEqual([]);
  expect(await answersAt(api, paths)).toEqual(answers);
});

test.each(NAMES)('a book that is deleted and restored has all that %s kept for it', async (name) => {
  const { book, paths } = samples[name];
  // A reading list has a version for each change.
  const answers = async () =>
    JSON.stringify(await answersAt(api, paths)).replaceAll(/(?<="featured":\w+),"version":\d+/g, '');
  const before = await answers();
  expect((await api.admin.delete(`/books/${book.id}`)).status).toBe(204);
  await api.sweep();
  await answers();
  expect((await restore(api.admin, book.id)).body.problems).toEqual([]);
  expect(await answers()).toBe(before);
});

describe('once its owner is deleted, nothing is left', () => {
  async function tracesOf(id, { paths }) {
    await api.sweep();
    // A shelf is cleared of deleted books when it is next read.
    await answersAt(api, paths);
    return (await itemsOf(api)).filter(({ item }) => JSON.stringify(item).includes(id));
  }

  test.each(NAMES)('of what %s keeps for a book', async (name) => {
    const { id } = samples[name].book;
    for (const place of ['books', 'bin']) expect((await api.admin.delete(`/${place}/${id}`)).status).toBe(204);
    const traces = await tracesOf(id, samples[name]);
    expect(
      traces.filter(({ kind }) => !samples[name].outlastingBook.includes(kind.noun)).map(({ key }) => key),
    ).toEqual([]);
  });

  test.each(NAMES)('of what %s keeps for a user', async (name) => {
    const { user, outlasting } = samples[name];
    const book = await api.admin.book({ title: `Again for ${name}` });
    await (await import(`../${name}/sample.ts`)).sample({ api, book, user });
    expect((await api.admin.delete(`/users/${user.username}`)).status).toBe(204);
    const traces = await tracesOf(user.id, samples[name]);
    expect(traces.filter(({ kind }) => !outlasting.includes(kind.noun)).map(({ key }) => key)).toEqual([]);
  });

  test('that a check would find', () => expectSound(api));
});
