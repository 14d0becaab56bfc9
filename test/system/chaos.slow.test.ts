import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { RESOURCES } from '../../functions/index.ts';
import { matchPath } from '../../shared/http/route-paths.ts';
import { useSource } from '../lookup/stand-in.ts';
import { unleashChaos } from '../support/chaos.ts';
import { inParallel, times } from '../support/client.ts';
import { follower } from '../support/follower.ts';
import { coverAt } from '../support/images.ts';
import { seeded, sha256 } from '../support/random.ts';
import { indexing } from '../support/replica.ts';
import { sized } from '../support/size.ts';
import { useStack } from '../support/stack.ts';
import { expectSound, operated } from '../upkeep/operator.ts';
import { ON_LOOPBACK, useReceiver } from '../webhooks/receiver.ts';
import { emptyLedger } from './chaos-client.ts';
import { hookedCopy } from './chaos-followers.ts';
import { expectLists } from './chaos-lists.ts';
import { operationsOf } from './chaos-operations.ts';
import { expectPositions, prepareSync } from './chaos-positions.ts';

const source = useSource('Open');
const api = useStack({
  settings: { tokenTtlSeconds: 30 * 86_400, lookup: [source.setting], contact: 'a@example.org', ...ON_LOOPBACK },
});
const receiver = useReceiver(api);
const OPERATIONS = Number(process.env.CHAOS_OPERATIONS ?? sized(640, 1600));
const SEED = process.env.CHAOS_SEED ?? 'chaos';
const CLIENTS = 8;
/** A long run still has over a thousand of each. */
const RARER = OPERATIONS > 50_000 ? { kill: 0.0004, sweep: 0.25 } : {};

/** Lending has its own run under these faults, the school year. */
const ROUTES = RESOURCES.filter(({ name }) => !['patrons', 'invitations', 'lending'].includes(name)).flatMap(
  ({ routes }) => routes,
);
/** Every route that writes. Those by ISBN only redirect. */
const WRITES = ROUTES.filter(({ method, responses }) => !/GET|HEAD/.test(method) && !responses[307]).map(
  ({ method, path }) => `${method} ${path}`,
);

test('sixteen parallel writers of different books all succeed, while overlapping transactions conflict', async () => {
  const { dynamo } = api.stack.services;
  dynamo.transactionMs = 40;
  const answers = await inParallel(16, async (writer) => {
    const own = [];
    for (let n = 0; n < 5; n++)
      own.push((await api.admin.post('/books', { title: `Writer ${writer} ${n}`, language: 'en' })).status);
    return own;
  });
  dynamo.transactionMs = 0;
  expect([answers.flat(), await api.admin.count('language=en')]).toEqual([times(80, () => 201), 80]);
  expect(dynamo.conflicts).toBeGreaterThan(0);
  await api.admin.finish(api.admin.delete('/books?confirm=all'));
});

test(`${OPERATIONS} concurrent operations under the faults of AWS lose nothing and duplicate nothing`, {
  timeout: 600_000 + OPERATIONS * 200,
}, async () => {
  const ledger = emptyLedger();
  const { books, tasks, chapters, files, marks, boards } = ledger;
  const hooked = await hookedCopy(api, receiver, seeded(`${SEED} receiver`));
  while (boards.length < OPERATIONS / 1000 + 2) boards.push(await api.admin.book({ title: 'Shared', subjects: [] }));
  for (const book of await inParallel(2, () => api.admin.book({ title: 'Shared', publisher: 'Still' })))
    await api.admin.post(`/books/${book.id}/chapters`, { title: 'One', content: 'Text' });
  const exported = await api.admin.finish(api.admin.post('/exports?publisher=Still'));
  ledger.stillExport = (await api.admin.download(exported.body.id)).text;
  await prepareSync(api, ledger, boards[0]);
  const users = await inParallel(CLIENTS, (n) => api.user(`c${n + 1}`, 'reader'));

  const copy = follower(api.anonymous, 200);
  await copy.catchUp();
  let following = Promise.resolve();
  const follow = () => {
    following = following.then(copy.step);
    following.catch(() => {});
  };
  const asked = new Set();
  api.stack.gateway.reshape = (event) =>
    asked.add(`${event.httpMethod} ${matchPath(ROUTES, event.path)?.resource}`) && event;
  const chaos = unleashChaos(api, seeded(SEED), RARER);
  let checking;
  const clients = times(CLIENTS, (n) =>
    operationsOf({ api, chaos, ledger, follow, source, receiver }, seeded(`${SEED} ${n}`), `c${n + 1}`),
  );
  await inParallel(CLIENTS, async (client) => {
    for (let n = 0; n < OPERATIONS / CLIENTS; n++) {
      await clients[client].perform(n, `c${client + 1}n${1000 + n}`);
      if (client === 0 && n === 50) checking = operated(api, 'check', '--repair');
      // Leases run out under workers that are still alive, too.
      if (client === 0 && n % 25 === 19) {
        api.pass(60_000);
        void api.sweep();
      }
    }
  });
  const { countUp, search } = clients[0].operations;
  // An answer that says it is behind is not compared, and how many do depends on the machine.
  for (let n = 0; n < 100 && !(ledger.searches > 0 && ledger.watched.glances > 50); n++) {
    await countUp('c1x');
    await search();
  }
  await hooked.recover(() => countUp('c1x'));
  await chaos.end();
  await following;
  expect(WRITES.filter((route) => !asked.has(route))).toEqual([]);
  expect(ledger.searches).toBeGreaterThan(0);
  expect(ledger.watched.glances).toBeGreaterThan(50);
  // A check in the midst of it may be unable to verify a count, but must find nothing to mend.
  expect((await checking).damages.filter(({ damage }) => !damage.includes('verified'))).toEqual([]);
  const open = async () =>
    (await api.admin.walk('/tasks?limit=200')).filter(({ state }) => state === 'queued' || state === 'running');
  for (let round = 0; round === 0 || (round < 60 && (await open()).length > 0); round++) {
    await sleep(round * 200);
    api.pass(6 * 60_000);
    await api.sweep();
  }
  expect(Object.keys(chaos.struck).filter((name) => chaos.struck[name] === 0)).toEqual([]);
  expect(ledger.crashes).toBeLessThanOrEqual(chaos.struck.kill);

  for (const { url, check } of tasks) await check(await api.admin.get(url));
  const all = await api.admin.walk('/books?limit=200');
  const stored = all.filter(({ title }) => title !== 'Shared');
  expect(stored.map(({ title }) => title).sort()).toEqual([...books.keys()].sort());
  for (const book of stored) expect(book).toMatchObject(books.get(book.title));

  expect(await copy.catchUp()).toEqual(all);
  await expectLists(api, ledger, all);
  await expectPositions(api, ledger);
  const subjects = all.flatMap((book) => book.subjects ?? []);
  expect(new Set(subjects).size).toBe(subjects.length);
  expect(marks.filter(({ name, status }) => status < 500 && subjects.includes(name) !== (status === 204))).toEqual([]);
  expect(marks.filter(({ status }) => status === 204).length).toBeGreaterThan(marks.length / 2);
  for (const [id, expected] of chapters)
    expect(await api.admin.walk(`/books/${id}/chapters?fields=id,position,title`)).toEqual(expected);
  const byId = (a, b) => (a.id < b.id ? -1 : 1);
  for (const [id, expected] of ledger.copies)
    expect((await api.admin.walk(`/books/${id}/copies?fields=id,barcode`)).sort(byId)).toEqual(expected.sort(byId));
  expect(all.filter(({ cover }) => cover).map(({ id }) => id)).toEqual([...ledger.covers.keys()].sort());
  for (const [id, width] of ledger.covers) expect((await coverAt(api.admin, `/books/${id}/cover`)).width).toBe(width);
  for (const [n, { account }] of clients.entries()) {
    const { username, role } = account.user;
    const shelf = await users[n].walk(`/users/${username}/books?limit=200`);
    expect(new Map(shelf.map(({ id, shelf: { rating, notes } }) => [id, { rating, notes }]))).toEqual(account.shelf);
    expect((await users[n].walk(`/users/${username}/keys`)).map(({ id }) => id).sort()).toEqual(
      [...account.keys.keys()].sort(),
    );
    expect((await users[n].get(`/users/${username}`)).body).toEqual(account.user);
    expect((await users[n].get('/users')).status).toBe(role === 'admin' ? 200 : 404);
  }
  expect((await api.admin.get('/users/count')).body.count).toBe(CLIENTS + 1);
  expect((await api.admin.get('/files/count')).body.count).toBe(files.size + ledger.exports + 2);
  for (const [id, digest] of files) expect(sha256((await api.admin.download(id)).bytes)).toBe(digest);

  const lists = {
    '': () => true,
    'language=en': ({ language }) => language === 'en',
    'year=2': ({ year }) => year === 2,
    'author=A99 B2x99': ({ authors }) => authors?.includes('A99 B2x99'),
    'q=b1x0': ({ authors }) => authors?.includes('A0 B1x0'),
  };
  for (const [query, matches] of Object.entries(lists)) {
    const ids = all.filter(matches).map(({ id }) => id);
    expect(await api.admin.count(query), query).toBe(ids.length);
    for (const sort of ['title', '-author', 'updatedAt'])
      expect((await api.admin.walk(`/books?${query}&sort=${sort}&limit=200`)).map(({ id }) => id).sort()).toEqual(ids);
  }
  await indexing(api);
  for (const [query, matches] of Object.entries(lists).filter(([text]) => !/^(year|q)=/.test(text))) {
    const found = await api.admin.walk(`/search?${query}&sort=createdAt&limit=200&fields=id`);
    expect(found, query).toEqual(all.filter(matches).map(({ id }) => ({ id })));
  }
  // Images that were stored for a write that never came are removed only after 20 minutes.
  // A failing receiver is tried every hour.
  api.pass(61 * 60_000);
  await api.sweep();
  expect(await hooked.books()).toEqual(all);
  expect(await expectSound(api)).toMatchObject({ unnamed: [] });

  await api.admin.finish(api.admin.delete('/books?confirm=all'));
  await api.admin.finish(api.admin.delete('/bin?confirm=all'));
  // One for the books and one for their covers, unless they are too many.
  for (let n = 0; n < 2 + Math.floor(OPERATIONS / 2000); n++) await api.sweep();
  expect(await api.admin.walk('/users/admin/positions')).toEqual([]);
  const left = (await api.items('Catalog')).filter(
    ({ pk, bookId }) => bookId || !/^(catalog|search|file|shelf|list#|lists|stockfigures|syncs)/.test(pk),
  );
  expect(left).toEqual([]);
  await expectLists(api, ledger, []);
});
