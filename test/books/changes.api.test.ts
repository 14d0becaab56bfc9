import { beforeEach, expect, test } from 'vitest';
import { DAY } from '../../shared/time.ts';
import { faults, inParallel } from '../support/client.ts';
import { follower } from '../support/follower.ts';
import { useStack } from '../support/stack.ts';

const api = useStack({ settings: { tokenTtlSeconds: 86_400 } });
const named = (page) => page.entities.map(({ id, deleted }) => [id, deleted]);

beforeEach(async () => {
  api.admin = await api.logIn('admin');
  await api.admin.finish(api.admin.delete('/books?confirm=all'));
});

test('the feed begins with the books that exist, and goes on with each creation, change and deletion', async () => {
  const [kept, changed, deleted, gone] = await inParallel(4, (n) => api.admin.book({ title: `Book ${n}` }));
  await api.admin.delete(`/books/${gone.id}`);
  const first = (await api.anonymous.get('/changes')).body;
  expect([named(first), first.caughtUp]).toEqual([[kept, changed, deleted].map(({ id }) => [id, false]).sort(), true]);
  expect(first.entities.find(({ id }) => id === kept.id).changedAt).toBe(kept.updatedAt);

  const idle = await api.anonymous.get(`/changes?cursor=${first.nextCursor}`);
  expect([idle.body.entities, idle.body.caughtUp, idle.cost.calls]).toEqual([[], true, 1]);

  await api.admin.put(`/books/${changed.id}/translations/fr`, { title: 'Livre' });
  await api.admin.delete(`/books/${deleted.id}`);
  const added = await api.admin.book({ title: 'New' });
  const { body, headers } = await api.anonymous.get(`/changes?cursor=${idle.body.nextCursor}`);
  expect(named(body)).toEqual([
    [changed.id, false],
    [deleted.id, true],
    [added.id, false],
  ]);
  expect(headers.link).toBe(`<${api.url}/changes?cursor=${body.nextCursor}>; rel="next"`);
});

test('pages of one name each book of an import, whose transactions hold several', async () => {
  const { nextCursor } = (await api.anonymous.get('/changes')).body;
  await api.admin.import(`title\n${Array.from({ length: 40 }, (_, n) => `Imported ${n}`).join('\n')}`);
  expect((await api.items('Catalog', { withChanges: true })).some(({ books }) => books?.length > 1)).toBe(true);
  const ids = (await api.admin.walk('/books')).map(({ id }) => id);
  for (const start of [`&cursor=${nextCursor}`, '']) {
    const pages = [(await api.anonymous.get(`/changes?limit=1${start}`)).body];
    while (!pages.at(-1).caughtUp)
      pages.push((await api.anonymous.get(`/changes?limit=1&cursor=${pages.at(-1).nextCursor}`)).body);
    expect(pages.map(({ entities }) => entities.map(({ id }) => id).join()).sort()).toEqual(ids);
  }
});

test('a clock that runs back, and an import that restores old times, hide nothing', async () => {
  const book = await api.admin.book({ title: 'Old' });
  const exported = (await api.admin.download((await api.admin.finish(api.admin.post('/exports'))).body.id)).bytes;
  await api.admin.delete(`/books/${book.id}`);
  const copy = follower(api.anonymous);
  await copy.catchUp();
  api.pass(-600_000);
  await api.admin.import(exported);
  await api.admin.book({ title: 'Earlier than its cursor' });
  api.pass(600_000);
  expect((await copy.catchUp()).map(({ title }) => title).sort()).toEqual(['Earlier than its cursor', 'Old']);
});

test('a cursor lasts 30 days, and one that is not ours is refused', async () => {
  const { nextCursor } = (await api.anonymous.get('/changes')).body;
  await api.admin.book({ title: 'Meanwhile' });
  api.pass(29.9 * DAY);
  const late = await api.anonymous.get(`/changes?cursor=${nextCursor}`);
  expect([late.status, late.body.entities.length]).toEqual([200, 1]);
  api.pass(0.2 * DAY);
  const expired = await api.anonymous.get(`/changes?cursor=${nextCursor}`);
  expect([expired.status, faults(expired)]).toEqual([410, ['cursor field_invalid']]);
  expect((await api.anonymous.get(`/changes?cursor=${late.body.nextCursor}`)).status).toBe(200);
  for (const cursor of ['x', 'W10', nextCursor.slice(0, -4), Buffer.from('[1,[1],null]').toString('base64url')])
    expect((await api.anonymous.get(`/changes?cursor=${cursor}`)).status).toBe(400);
});

test('a follower is told to start again, and not left short, when its changes have expired or never were', async () => {
  let { nextCursor } = (await api.anonymous.get('/changes')).body;
  await inParallel(70, (n) => api.admin.book({ title: `Unread ${n}` }));
  const statuses = [];
  for (let month = 0; month < 4; month++) {
    api.pass(25 * DAY);
    // Later records must not be taken for the ones before them.
    if (month === 3)
      await (await api.logIn('admin')).import(`title\n${'ABCDEFGHIJKLMNOPQRSTUVWXYZ'.split('').join('\n')}`);
    const { status, body } = await api.anonymous.get(`/changes?limit=1&cursor=${nextCursor}`);
    statuses.push(status);
    ({ nextCursor } = body);
  }
  expect(statuses).toEqual([200, 200, 200, 410]);

  // As after a restore of the table to an earlier time.
  const [time, seen] = JSON.parse(Buffer.from((await api.anonymous.get('/changes')).body.nextCursor, 'base64url'));
  const ahead = Buffer.from(JSON.stringify([time, seen.with(3, seen[3] + 1), null])).toString('base64url');
  expect((await api.anonymous.get(`/changes?cursor=${ahead}`)).status).toBe(410);
});

test('each change of a book or a copy is recorded with who made it and why', async () => {
  const editor = await api.user('Edith', 'editor');
  const { id } = await editor.book({ title: 'Attributed' });
  const copy = (await api.admin.post(`/books/${id}/copies`, {})).headers.location;
  await editor.delete(copy);
  const importing = await editor.post('/imports', 'Title,Pages,Barcode\nAttributed,99,A1\n');
  await editor.finish(importing);
  expect(await editor.walk(`/books/${id}/copies`)).toMatchObject([{ barcode: 'A1' }]);
  const deleting = await api.admin.delete('/books?confirm=all');
  await api.admin.finish(deleting);

  const taskOf = ({ headers }) => headers.location.split('/').at(-1);
  const records = (await api.items('Catalog', { withChanges: true })).filter(({ books }) => books?.includes(id));
  expect(
    records.sort((a, b) => a.at - b.at).map(({ kind, by, cause, taskId }) => ({ kind, by, cause, taskId })),
  ).toEqual([
    { by: 'Edith', cause: 'edit' },
    { kind: 'copy', by: 'admin', cause: 'edit' },
    { kind: 'copy', by: 'Edith', cause: 'edit' },
    { by: 'Edith', cause: 'import', taskId: taskOf(importing) },
    { kind: 'copy', by: 'Edith', cause: 'import', taskId: taskOf(importing) },
    { by: 'admin', cause: 'bulk', taskId: taskOf(deleting) },
  ]);
});

test('the feed passes over changes of copies, however many stand before the next of a book', async () => {
  const { id } = await api.admin.book({ title: 'Much copied' });
  const { nextCursor } = (await api.anonymous.get('/changes')).body;
  await inParallel(40, () => api.admin.post(`/books/${id}/copies`, {}));
  expect((await api.anonymous.get(`/changes?cursor=${nextCursor}`)).body).toMatchObject({
    entities: [],
    caughtUp: true,
  });

  const next = await api.admin.book({ title: 'Next' });
  const { body } = await api.anonymous.get(`/changes?cursor=${nextCursor}&limit=1`);
  expect(body.entities).toMatchObject([{ id: next.id }]);
});
