import { hash } from 'node:crypto';
import { zstdCompressSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { counterKey } from '../../shared/books/lists/keys.ts';
import { DAY, MINUTE } from '../../shared/time.ts';
import { faults, inParallel, times } from '../support/client.ts';
import { killAfter, killBefore, onFirst, overtaken, tearing, writes } from '../support/faults.ts';
import { indexing, onObject, recycle } from '../support/replica.ts';
import { useStack } from '../support/stack.ts';

const replicas = (api) => api.objects('search/');
const count = async (api, query = '') => (await api.anonymous.get(`/search/count?${query}`)).body.count;

describe('the stored replica', () => {
  const api = useStack({ settings: { tokenTtlSeconds: 86_400 } });
  const indexTasks = async () =>
    (await api.items('Tasks')).filter(({ pk, type }) => pk === 'tasks' && type === 'search-index').length;

  /** What a new instance answers, and whether it took the books from the stored replica rather than the table. */
  async function coldly() {
    recycle(api);
    const { body, cost } = await api.anonymous.get('/search/count?q=heron');
    return { ...body, isLoaded: cost.read < 20 };
  }

  async function change(title) {
    await api.admin.book({ title });
    api.pass(61 * MINUTE);
  }

  test('is made once there are books, and not again while they stay as they are', async () => {
    await indexing(api);
    expect(await indexTasks()).toBe(0);
    await api.admin.finish(
      api.admin.post(
        '/books',
        times(30, (n) => ({ title: `Heron ${n}` })),
      ),
    );
    expect(await coldly()).toEqual({ count: 30, isLoaded: false });
    await indexing(api);
    expect(await coldly()).toEqual({ count: 30, isLoaded: true });
    // A writer of the first release knows the epoch before this one, and so can no longer commit unrecorded.
    expect((await api.items('Catalog')).filter(({ epoch }) => epoch === 2)).toHaveLength(33);
    const first = await replicas(api);
    api.pass(120 * MINUTE);
    await indexing(api);
    expect([await replicas(api), first.length, await indexTasks()]).toEqual([first, 1, 1]);
  });

  test('takes in a few changes after an hour, and leaves no older one behind', async () => {
    await change('Egret');
    await indexing(api);
    const first = await replicas(api);
    await api.admin.book({ title: 'Bittern' });
    await indexing(api);
    recycle(api);
    expect([await replicas(api), await count(api, 'q=bittern')]).toEqual([first, 1]);
    api.pass(61 * MINUTE);
    await indexing(api);
    const [second, ...others] = await replicas(api);
    expect([second === first[0], others]).toEqual([false, []]);
  });

  test.each([
    ['missing', () => undefined],
    ['truncated', (bytes) => bytes.subarray(0, -100)],
    ['changed in one byte', (bytes) => Buffer.from(bytes.with(bytes.length >> 1, ~bytes[bytes.length >> 1]))],
    ['wrong in its checksum alone', (bytes) => Buffer.from(bytes.with(-1, ~bytes.at(-1)))],
    ['no database', (bytes) => Buffer.concat([zstdCompressSync('x'.repeat(9000)), Buffer.alloc(bytes.length)])],
  ])('that is %s costs no answer, and is built again', async (_, spoil) => {
    const [key] = await replicas(api);
    const spoilt = spoil(await onObject(api, 'GET', key));
    await onObject(api, spoilt ? 'PUT' : 'DELETE', key, spoilt);
    expect(await coldly()).toEqual({ count: 30, isLoaded: false });
    await indexing(api);
    expect([await coldly(), (await replicas(api)).length]).toEqual([{ count: 30, isLoaded: true }, 1]);
  });

  test('that is replaced while an instance goes for it is no damage', async () => {
    await change('Stork');
    const tasks = await indexTasks();
    const fetches = ({ action, caller }) => action === 'GetObject' && caller.name === 'search';
    const [answer] = await overtaken(api, fetches, coldly, () => indexing(api));
    await indexing(api);
    expect([answer, await indexTasks()]).toEqual([{ count: 30, isLoaded: true }, tasks + 1]);
  });

  test.each([
    ['before', killBefore],
    ['after', killAfter],
  ])('survives a worker that dies %s naming it', async (_, kill) => {
    await change('Ibis');
    const killer = onFirst((call) => writes(call, '"layout"'), kill);
    api.intercept(killer);
    await api.sweep();
    await expect.poll(() => killer.struck, { timeout: 20_000 }).toBe(true);
    expect(await coldly()).toEqual({ count: 30, isLoaded: true });
    await change('Spoonbill');
    await indexing(api);
    expect([await coldly(), (await replicas(api)).length]).toEqual([{ count: 30, isLoaded: true }, 1]);
  });

  test('is not replaced by a worker that was overtaken', async () => {
    await change('Crane');
    const late = Promise.withResolvers();
    api.intercept(
      onFirst(
        (call) => writes(call, '"layout"'),
        async (call, proceed) => {
          await change('Rail');
          await indexing(api);
          return proceed(call).finally(late.resolve);
        },
      ),
    );
    await api.sweep();
    await late.promise;
    expect(await coldly()).toEqual({ count: 30, isLoaded: true });
  });

  test('that lacks changes which have expired is built again', async () => {
    for (const isNoticedBySearch of [true, false]) {
      await api.admin.book({ title: 'Dodo' });
      const dodos = await api.admin.count('title=dodo');
      api.pass(91 * DAY);
      api.admin = await api.logIn('admin');
      if (isNoticedBySearch) expect(await count(api, 'q=dodo')).toBe(dodos);
      await indexing(api);
      expect([await coldly(), await count(api, 'q=dodo')]).toEqual([{ count: 30, isLoaded: true }, dodos]);
    }
  });

  test('that was made for other locales is built again', async () => {
    await api.restart({ locales: ['sv', 'en'] });
    expect(await coldly()).toEqual({ count: 30, isLoaded: false });
    await indexing(api);
    expect(await coldly()).toEqual({ count: 30, isLoaded: true });
  });
});

describe('an instance', () => {
  const api = useStack();

  test('that reads half of an attachment still learns of the file', async () => {
    const { id } = await api.admin.book({ title: 'Scanned' });
    await count(api);
    const upload = () => api.admin.upload(Buffer.from('scan'), { filename: 's', bookId: id });
    await tearing(api, { text: 'changes#', first: /^(?!files#book)/ }, upload, () => count(api));
    expect(await count(api, 'has=file')).toBe(1);
  });

  test('that ran out of time does not later apply what it had read', async () => {
    const { id } = await api.admin.book({ title: 'First' });
    await count(api);
    for (let ms = 1; ms < 40; ms += 2) {
      await api.admin.put(`/books/${id}`, { title: 'Stale' });
      api.stack.host.timeLeft = () => 500 + ms;
      await count(api);
      api.stack.host.timeLeft = undefined;
      await api.admin.put(`/books/${id}`, { title: 'Fresh' });
      expect([await count(api, 'q=fresh'), await count(api, 'q=stale')]).toEqual([1, 0]);
    }
  });
});

describe('past the ceiling', () => {
  const small = (template) => {
    for (const { Properties } of Object.values(template.Resources))
      if (Properties?.Environment?.Variables.REPLICA_MIB) Properties.Environment.Variables.REPLICA_MIB = '0.3';
  };
  const api = useStack({ amend: small });
  const refusals = () =>
    Promise.all(
      ['/search', '/search/suggestions?q=a', '/authors'].map(async (path) => (await api.anonymous.get(path)).status),
    );

  beforeAll(() => api.admin.book({ title: 'Kept' }));

  test('of books, search says so, and /books and /changes go on', async () => {
    // An instance that already has a replica must notice too.
    expect(await count(api)).toBe(1);
    await api.put('Catalog', { ...counterKey(99), total: 1_000_000 });
    const answer = await api.anonymous.get('/search');
    expect([answer.body.message, faults(answer)]).toEqual([
      expect.stringContaining('up to 1,000,000 books'),
      ['undefined limit_exceeded'],
    ]);
    await indexing(api);
    expect([await refusals(), await replicas(api)]).toEqual([[503, 503, 503], []]);
    expect([await api.anonymous.titles('/books?q=kept'), (await api.anonymous.get('/changes')).status]).toEqual([
      ['Kept'],
      200,
    ]);
    await api.put('Catalog', { ...counterKey(99), total: 0 });
    expect(await count(api)).toBe(1);
  });

  test('of size, the same, until there are fewer books', async () => {
    const description = (n) => times(5000, (k) => hash('md5', `${n} ${k}`).slice(0, 10)).join(' ');
    await inParallel(12, (n) => api.admin.book({ title: 'Wordy', description: description(n) }));
    await count(api);
    await indexing(api);
    expect([await refusals(), await replicas(api)]).toEqual([[503, 503, 503], []]);
    await api.admin.finish(api.admin.delete('/books?title=wordy'));
    await indexing(api);
    expect([await count(api), (await replicas(api)).length]).toEqual([1, 1]);
  });
});
