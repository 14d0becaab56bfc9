import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeMountedItems } from '../../shared/rooms/mounted-items.ts';
import { mountedRoom } from '../../shared/rooms/mounted-room.ts';
import { overtaken, writes } from '../support/faults.ts';
import { ROOT } from '../support/processes.ts';
import { useStack } from '../support/stack.ts';

const ITEMS = [
  { noun: 'place on display', pk: 'x-display#{book}', sk: 'place', onDelete: 'refuse' },
  { noun: 'tag', pk: 'x-tags#{book}', sk: '{name}', onDelete: 'remove' },
  { noun: 'rota', pk: 'x-staff#{user}', sk: 'rota', onDelete: 'refuse' },
  { noun: 'wish', pk: 'x-staff#{user}', sk: 'wish#{id}', onDelete: 'remove' },
  { noun: 'motto', pk: 'x-staff#{user}', sk: 'motto', onDelete: 'remove' },
];

/** Does to the template what the construct does for a resource with these items. */
function amend({ Resources }) {
  const { catalog } = mountedRoom(ITEMS).grants.users;
  for (const [id, { Type, Properties }] of Object.entries(Resources)) {
    if (Type === 'AWS::Lambda::Function') Properties.Environment.Variables.MOUNTED_ITEMS = encodeMountedItems(ITEMS);
    if (Type !== 'AWS::IAM::Policy' || !id.includes('ApiUsers')) continue;
    const statement = Properties.PolicyDocument.Statement.find((one) => JSON.stringify(one).includes('Catalog'));
    statement.Action = [statement.Action, catalog.map((action) => `dynamodb:${action}`)].flat();
  }
}

const api = useStack({ amend, strangers: /^x-/ });
const remove = (key) => api.remove('Catalog', key);

test('an item can refuse the deletion of its book, which a deletion of many then passes over and tells', async () => {
  const [shown] = [await api.admin.book({ title: 'Shown' }), await api.admin.book({ title: 'Free' })];
  const place = { pk: `x-display#${shown.id}`, sk: 'place' };
  await api.put('Catalog', place);
  const refusal = { status: 409, body: { errors: [{ resource: 'Book', code: 'in_use' }] } };
  expect(await api.admin.delete(`/books/${shown.id}`)).toMatchObject(refusal);
  expect(await api.admin.finish(api.admin.delete('/books?confirm=all'))).toMatchObject(refusal);
  expect(await api.admin.titles('/books')).toEqual(['Shown']);

  await remove(place);
  expect((await api.admin.delete(`/books/${shown.id}`)).status).toBe(204);
});

test('an item that would go with its book moves with it in a merge, and one that refuses its deletion refuses that', async () => {
  const [own, other] = [await api.admin.book({ title: 'Own' }), await api.admin.book({ title: 'Other' })];
  const merge = () => api.admin.finish(api.admin.post(`/books/${own.id}/merges`, { bookIds: [other.id] }));
  await api.put('Catalog', { pk: `x-tags#${own.id}`, sk: 'both', of: 'own' });
  for (const sk of ['both', 'only']) await api.put('Catalog', { pk: `x-tags#${other.id}`, sk, of: 'other' });
  const place = { pk: `x-display#${other.id}`, sk: 'place' };
  await api.put('Catalog', place);
  expect([(await merge()).status, (await api.traces(`x-tags#${own.id}`)).length]).toEqual([409, 1]);
  await remove(place);
  expect((await merge()).status).toBe(200);
  expect((await api.traces(`x-tags#${own.id}`)).map(({ sk, of }) => `${sk} ${of}`)).toEqual(['both own', 'only other']);
});

test.each([
  ['is removed meanwhile is not brought back', (_own, other) => remove({ pk: `x-tags#${other.id}`, sk: 'a' }), []],
  [
    'the other book gets meanwhile is not replaced',
    (own) => api.put('Catalog', { pk: `x-tags#${own.id}`, sk: 'a', of: 'own' }),
    ['own'],
  ],
])('in a merge, an item that %s', async (_, meanwhile, left) => {
  const [own, other] = [await api.admin.book({ title: 'Own' }), await api.admin.book({ title: 'Other' })];
  await api.put('Catalog', { pk: `x-tags#${other.id}`, sk: 'a', of: 'other' });
  await overtaken(
    api,
    (call) => writes(call, `x-tags#${own.id}`),
    () => api.admin.finish(api.admin.post(`/books/${own.id}/merges`, { bookIds: [other.id] })),
    () => meanwhile(own, other),
  );
  expect((await api.traces(`x-tags#${own.id}`)).map(({ of }) => of)).toEqual(left);
});

test('a user’s deletion is refused by one kind of item, and then removes only the kinds that ask for it', async () => {
  await api.user('leaver', 'reader');
  const pk = `x-staff#${(await api.items('Users')).find(({ sk }) => sk === 'leaver').id}`;
  for (const sk of ['rota', 'wish#1', 'wish#2', 'motto', 'motto of old']) await api.put('Catalog', { pk, sk });
  expect(await api.admin.delete('/users/leaver')).toMatchObject({
    status: 409,
    body: { errors: [{ code: 'in_use' }] },
  });

  await remove({ pk, sk: 'rota' });
  expect((await api.admin.delete('/users/leaver')).status).toBe(204);
  await api.sweep();
  expect(await api.traces(pk)).toEqual([{ pk, sk: 'motto of old' }]);
});

test.each([
  [{ pk: 'book#{book}', sk: 'history' }, 'must begin with "x-"'],
  [{ pk: 'x-{kind}#{book}', sk: 'a' }, 'must begin with "x-"'],
  [{ pk: 'x-a#{id}#{id}', sk: 'a' }, 'a name of its own'],
  [{ pk: 'x-a', sk: '{shelf mark}' }, 'a name of its own'],
  [{ pk: 'x-a#{book}#{year}', sk: 'a', onDelete: 'remove' }, 'the only part of its pk'],
  [{ pk: 'x-a#{book}', sk: '{id}', onDelete: 'refuse' }, 'a fixed sk'],
  [{ pk: 'x-a', sk: 'a'.repeat(2000) }, 'more than 2000 bytes'],
])('a declaration that cannot work stops the synthesis: %#', (item, message) => {
  expect(() => encodeMountedItems([{ noun: 'thing', ...item }])).toThrow(message);
});

test('the manual shows the example of a resource as it is', () => {
  const read = (path) => readFileSync(join(ROOT, 'docs', path), 'utf8');
  const unindented = (text) => text.replace(/^ +/gm, '');
  const example = ['routes', 'handler', 'app'].map((name) => read(`examples/tips/${name}.ts`)).join('');
  const [section] = read('extending.md').match(/## A resource of your own.*?\n## /s);
  const snippets = [...section.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => unindented(code));
  expect(snippets).toHaveLength(4);
  for (const snippet of snippets) expect(unindented(example)).toContain(snippet);
});
