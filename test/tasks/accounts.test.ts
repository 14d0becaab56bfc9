import { expect, test, vi } from 'vitest';
import { epub } from '../support/archives.ts';
import { times } from '../support/client.ts';
import { killAfter, onFirst, overtaken, writes } from '../support/faults.ts';
import { indexing } from '../support/replica.ts';
import { useStack } from '../support/stack.ts';

// A task gives an account of itself: what it was, of which file, and exactly what it did.

const api = useStack();
const newest = async () => (await api.admin.get('/tasks?sort=-id&limit=1')).body.entities[0];
const table = (name, rows) => `title,author,publisher\n${times(rows, (n) => `${name} ${n},A,${name}`).join('\n')}`;

test('a dry run says that it is one, and every import and export names its file', async () => {
  const { body } = await api.admin.import(await epub('Black Beauty'), '?dryRun=true&filename=beauty.epub');
  expect(body).toMatchObject({ dryRun: true, created: 1 });
  expect(await newest()).toMatchObject({ dryRun: true, filename: 'beauty.epub', counts: { created: 1 } });

  const { id } = (await api.admin.upload(Buffer.from('title,author\nEmma,A\n,B'), { filename: 'two.csv' })).body;
  expect((await api.admin.import(undefined, `?fileId=${id}`)).body).not.toHaveProperty('dryRun');
  expect(await newest()).toMatchObject({ filename: 'two.csv', counts: { created: 1, rejected: 1 } });

  const exported = await api.admin.finish(api.admin.post('/exports?format=csv'));
  expect(await newest()).toMatchObject({ filename: exported.body.filename });
  await api.admin.finish(api.admin.post('/books', [{ title: 'One' }, { title: 'Two' }, {}]));
  expect((await newest()).counts).toEqual({ created: 2, updated: 0, rejected: 1 });
});

test('a failed import has its reason, and a report only for whoever asks for an unfinished one', async () => {
  await api.admin.import('a,b\n1,2');
  const { id, state, reason } = await newest();
  expect({ state, reason }).toEqual({ state: 'failed', reason: expect.stringContaining('recognisable as the title') });
  expect((await api.admin.get(`/imports/${id}`)).status).toBe(404);
  expect((await api.admin.get(`/imports/${id}?unfinished`)).body).toMatchObject({ rows: 0, ended: { state, reason } });
});

/** Cancels the newest task when it is about to write a title, and gives its id. */
async function stoppedAt(title, start, then = (call, proceed) => proceed(call)) {
  const fault = onFirst(
    (call) => call.caller?.name === 'worker' && writes(call, title),
    async (call, proceed) => {
      await api.admin.delete(`/tasks/${(await newest()).id}`);
      return then(call, proceed);
    },
  );
  api.intercept(fault);
  expect((await start()).status).toBe(409);
  expect(fault.struck).toBe(true);
  return (await newest()).id;
}

test.each([
  ['Midway', 250, 200],
  ['Last', 150, 150],
])('an import that is stopped counts the step that it was in: %s', async (name, rows, added) => {
  const id = await stoppedAt(`${name} 120`, () => api.admin.import(table(name, rows)));
  await vi.waitUntil(async () => (await newest()).processed === added, 20_000);
  expect(await api.admin.count(`publisher=${name}`)).toBe(added);
  expect((await newest()).counts.created).toBe(added);
  const { body } = await api.admin.get(`/imports/${id}?unfinished=true`);
  expect(body).toMatchObject({ rows: added, created: added, ended: { state: 'cancelled' } });
});

test('so does one whose worker dies in the middle of that step', async () => {
  await stoppedAt('Killed 150', () => api.admin.import(table('Killed', 250)), killAfter);
  await vi.waitFor(async () => {
    const added = await api.admin.count('publisher=killed');
    expect(added).toBeGreaterThan(100);
    expect((await newest()).counts.created).toBe(added);
  }, 20_000);
});

test('the sweeper’s tasks are listed under system, a name that no new user can take', async () => {
  await indexing(api);
  expect(await api.admin.walk('/tasks?owner=system')).toMatchObject([{ type: 'search-index' }]);
  expect((await api.admin.post('/users', { username: 'System', password: 'long enough' })).status).toBe(422);
});

test('a worker that ends its step after another has finished the task changes nothing of it', async () => {
  let id;
  const stored = async () => (await api.items('Tasks')).find(({ pk, sk }) => pk === `task#${id}` && sk === 'task');
  const worker = [...api.stack.functions.values()].find(({ config }) => config.name === 'worker');
  const invocations = vi.spyOn(worker, 'invoke');
  const [, finished] = await overtaken(
    api,
    (call) => call.caller?.name === 'worker' && writes(call, 'outcome'),
    () => api.admin.import(table('Overdue', 1)),
    async () => {
      ({ id } = await newest());
      api.pass(60_000);
      await api.sweep();
      return vi.waitUntil(() => stored().then((task) => JSON.parse(task.doc).state === 'done' && task), 30_000);
    },
  );
  await Promise.all(invocations.mock.results.map(({ value }) => value));
  expect(await stored()).toEqual(finished);
});

test('a chore of an unknown kind is named in the log, and holds up no other', async () => {
  const unknown = { pk: 'chores', sk: 'a-later-kind#one' };
  for (const key of [unknown, { pk: 'chores', sk: 'book#other' }]) await api.put('Catalog', { ...key, rev: 'planted' });
  await api.sweep();
  expect(await api.traces('"planted"')).toMatchObject([unknown]);
  expect(api.logs.map(({ line }) => line).join()).toContain('a chore of the kind a-later-kind');
  await api.remove('Catalog', unknown);
});

test('a chore whose id has a # in it is finished', async () => {
  await api.put('Catalog', { pk: 'chores', sk: 'book#one#two', rev: 'planted' });
  await api.sweep();
  expect(await api.traces('one#two')).toEqual([]);
});
