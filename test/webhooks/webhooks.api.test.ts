import { afterEach, describe, expect, test } from 'vitest';
import { newId } from '../../shared/ids.ts';
import { statuses, times } from '../support/client.ts';
import { killAfter, killBefore, onFirst, overtaken, tearing, writes } from '../support/faults.ts';
import { TABLES, useStack } from '../support/stack.ts';
import { EVENTS, useReceiver } from './receiver.ts';

const MINUTE = 60_000;
const settings = { webhookHosts: ['127.0.0.1', 'localhost'], tokenTtlSeconds: 30 * 86_400 };
// A receiver then has 3 seconds, and 200 changes are stored at once.
const api = useStack({ settings, limitsDivisor: 5 });
const receiver = useReceiver(api);
const book = async (title = 'Told of') => (await api.admin.book({ title })).id;
const sweepAfter = (minutes) => [api.pass(minutes * MINUTE), api.sweep()][1];
const ofSweeper = (text) => (call) => call.caller?.name === 'sweeper' && writes(call, text);

afterEach(async () => {
  for (const { id } of await api.admin.walk('/webhooks')) await api.admin.delete(`/webhooks/${id}`);
});

describe('a hook', () => {
  test('shows its secret once, and not in a replay, a list, a log or a stored answer', async () => {
    const hook = receiver.listen();
    const post = () => api.admin.post('/webhooks', { url: hook.url, events: EVENTS }, { 'idempotency-key': 'k' });
    const [first, again] = [await post(), await post()];
    const { secret, ...shown } = first.body;
    hook.secret = secret;
    expect([first.status, secret, again.status, again.body]).toEqual([
      201,
      expect.stringMatching(/^whsec_/),
      201,
      shown,
    ]);
    expect(shown).toMatchObject({ url: hook.url, events: EVENTS, active: true });
    expect([(await api.admin.get(first.headers.location)).body, await api.admin.walk('/webhooks')]).toEqual([
      shown,
      [shown],
    ]);

    hook.answer = () => 500;
    await book();
    await api.sweep();
    const others = await Promise.all(TABLES.filter((name) => name !== 'Webhooks').map((name) => api.items(name)));
    const page = await api.admin.get(first.headers.location, { accept: 'text/html' });
    const deliveries = await api.admin.walk(`${first.headers.location}/deliveries`);
    expect(deliveries).toMatchObject([{ type: 'book.changed', books: 1, delivered: false, status: 500 }]);
    const seen = JSON.stringify([others, api.logs, page.text, deliveries]);
    expect([secret.slice(6), 'Words of the receiver'].filter((text) => seen.includes(text))).toEqual([]);
    expect(JSON.stringify(api.logs)).not.toContain('from=shelfstack');
  });

  test.each([
    [{ url: 'http://127.0.0.2/' }, 'url'],
    [{ url: 'https://127.0.0.2/' }, 'url'],
    [{ url: `https://localhost/${'a'.repeat(1000)}` }, 'url'],
    [{ events: [] }, 'events'],
    [{ events: ['loan.made'] }, 'events.0'],
    [{ secret: 'mine' }, 'secret'],
  ])('is refused with %j', async (wrong, field) => {
    const { status, body } = await api.admin.post('/webhooks', { url: 'https://localhost/', events: EVENTS, ...wrong });
    expect([status, body.errors.map((error) => error.field)]).toEqual([422, [field]]);
  });

  test('is one of at most ten, also when two are added at once', async () => {
    const post = () => api.admin.post('/webhooks', { url: 'https://localhost/', events: EVENTS });
    for (let n = 0; n < 9; n++) await post();
    expect(statuses(await overtaken(api, (call) => writes(call, '"addition"'), post, post))).toEqual([201, 409]);
    expect((await api.admin.get('/webhooks/count')).body.count).toBe(10);
  });

  test('takes a patch of whether it is active, and of nothing else', async () => {
    const hook = await receiver.hook();
    const { etag } = (await api.admin.get(hook.path)).headers;
    const merge = (patch, headers) =>
      api.admin.patch(hook.path, patch, { 'content-type': 'application/merge-patch+json', ...headers });
    expect((await merge({ url: 'https://localhost/' })).body.errors).toMatchObject([{ code: 'field_read_only' }]);
    expect((await merge({ active: 'no' })).status).toBe(422);
    expect((await merge({ active: false }, { 'if-match': etag })).status).toBe(204);
    expect((await merge({ active: true }, { 'if-match': etag })).status).toBe(412);
    expect((await api.admin.delete(hook.path, { 'if-match': etag })).status).toBe(412);
    expect(await api.admin.walk('/webhooks?active=false')).toMatchObject([
      { url: hook.url, inactiveBecause: 'paused' },
    ]);
  });

  test('is listed in the order of ids, whose digits are no numbers', async () => {
    const ids = ['01A10', '01A9Z'].map((start) => start.padEnd(26, 'A'));
    const made = { url: 'https://localhost/', events: EVENTS, createdAt: new Date().toISOString() };
    for (const id of ids) await api.put('Webhooks', { pk: 'webhooks', sk: id, id, ...made });
    expect((await api.admin.walk('/webhooks?limit=1')).map(({ id }) => id)).toEqual(ids);
  });

  test('from a backup, that is deleted while it is resumed, stays deleted', async () => {
    const id = newId();
    const made = { id, url: 'https://localhost/', events: EVENTS, secret: '', createdAt: new Date().toISOString() };
    await api.put('Webhooks', { pk: 'webhooks', sk: id, ...made });
    const resume = () => api.admin.patch(`/webhooks/${id}`, [{ op: 'replace', path: '/active', value: true }]);
    const isResuming = (call) => writes(call, 'switchedAt');
    const [resumed, deleted] = await overtaken(api, isResuming, resume, () => api.admin.delete(`/webhooks/${id}`));
    expect([resumed.status, deleted.status]).toEqual([404, 204]);
  });

  test.each([
    ['by itself', async (id) => (await api.admin.get(`/webhooks/${id}`)).body],
    ['in the list', async () => (await api.admin.walk('/webhooks'))[0]],
  ])('that is still landing is not taken for one from a backup, %s', async (_, read) => {
    const readLanded = async () => read((await api.items('Webhooks')).find(({ pk }) => pk === 'webhooks').sk);
    const [, shown] = await tearing(api, { text: 'switchedAt', first: /^webhooks / }, receiver.hook, readLanded);
    expect(shown).toMatchObject({ active: true });
  });

  test('that is deleted just as its turn comes is passed over', async () => {
    const hook = await receiver.hook();
    await book();
    const readsHook = ({ caller, action, input }) =>
      caller?.name === 'sweeper' && action === 'GetItem' && input.Key.pk.S === 'webhooks';
    const logged = api.logs.length;
    await overtaken(api, readsHook, api.sweep, () => api.admin.delete(hook.path));
    const complaints = api.logs.slice(logged).filter(({ line }) => /"(WARN|ERROR)"/.test(line));
    expect([hook.attempts, complaints]).toEqual([[], []]);
  });

  test('that is deleted while it is served leaves nothing that is served again', async () => {
    const hook = await receiver.hook();
    await book();
    hook.answer = async () => void (await api.admin.delete(hook.path));
    await api.sweep();
    await book();
    await api.sweep();
    const left = (await api.items('Webhooks')).filter(({ pk }) => /^(progress|webhooks)$/.test(pk));
    expect([hook.attempts.length, left, (await api.admin.get(`${hook.path}/deliveries`)).status]).toEqual([1, [], 404]);
  });
});

describe('a receiver is told', () => {
  test('of each change after its hook was made, that it has asked for, and of no borrower', async () => {
    const earlier = await book();
    const [all, deletions] = [await receiver.hook(), await receiver.hook(['book.deleted'])];
    const id = await book();
    await api.sweep();
    expect(all.news()).toEqual([['book.changed', id]]);

    await api.admin.post(`/books/${id}/copies`, { barcode: '1' });
    await api.admin.post('/patrons', { name: 'Made Up', card: '7' });
    await api.sweep();
    await api.admin.post('/loans', { barcode: '1', card: '7' });
    all.news();
    await api.admin.delete(`/books/${earlier}`);
    await api.sweep();
    expect(all.taken[0]).toEqual({
      id: expect.any(String),
      type: 'copies.changed',
      timestamp: expect.stringMatching(/^2.*Z$/),
      data: { ids: [id] },
    });
    expect([all.news().slice(1), deletions.news()]).toEqual(times(2, () => [['book.deleted', earlier]]));
    await api.admin.delete(`/bin/${earlier}`);
    await api.sweep();
    expect([all.news(), deletions.news()]).toEqual([[], []]);
  });

  test('of all that happened within a minute, and last of how each book stands', async () => {
    const back = await book();
    const hook = await receiver.hook();
    const brief = await book();
    for (const id of [back, brief]) await api.admin.delete(`/books/${id}`);
    await api.admin.post(`/bin/${back}/restoration`);
    await api.sweep();
    expect(hook.news()).toEqual([
      ['book.deleted', back],
      ['book.changed', back, brief],
      ['book.deleted', brief],
    ]);
  });

  test('of an import by the hundred', async () => {
    const hook = await receiver.hook();
    await api.admin.import(times(250, (n) => ({ title: `Imported ${n}`, publisher: 'Hundreds' })));
    await api.sweep();
    const ids = (await api.admin.walk('/books?publisher=Hundreds&limit=200')).map(({ id }) => id);
    expect(hook.taken.map(({ data }) => data.ids.length)).toEqual([100, 100, 50]);
    expect(hook.taken.flatMap(({ data }) => data.ids).sort()).toEqual(ids);
  });

  test('only once the book shows the change', async () => {
    const id = await book('Before');
    const hook = await receiver.hook();
    const titles = [];
    hook.answer = async () => void titles.push((await api.anonymous.get(`/books/${id}`)).body.title);
    const change = () => api.admin.put(`/books/${id}`, { title: 'After' });
    await tearing(api, { text: 'After', first: /^(catalog|changes)/ }, change, api.sweep);
    expect(titles).toEqual(['After']);
  });

  test.each([
    ['before it has stored what to send', () => onFirst(ofSweeper('msg_'), killBefore), 1],
    ['once it has', () => onFirst(ofSweeper('msg_'), killAfter), 1],
    [
      'once it has sent it',
      () => onFirst(({ input }) => JSON.stringify(input ?? '').includes('deliveries#'), killBefore),
      2,
    ],
  ])('under one id, though the sweeper dies %s', async (_, fault, attempts) => {
    const hook = await receiver.hook();
    const id = await book();
    api.intercept(fault());
    for (let n = 0; n < 3; n++) await api.sweep();
    expect([hook.news(), hook.bodies.size]).toEqual([times(attempts, () => ['book.changed', id]), 1]);
  });

  test('under one id, though two sweepers run at once', async () => {
    const hook = await receiver.hook();
    await book();
    await overtaken(api, ofSweeper('msg_'), api.sweep, api.sweep);
    expect(hook.attempts).toHaveLength(1);
  });

  test('to start afresh, and then of every book, if its changes are no longer kept', async () => {
    const hook = await receiver.hook(['book.changed']);
    const id = await book();
    const record = (await api.items('Catalog', { withChanges: true })).find(
      ({ pk, books }) => pk.startsWith('changes#') && books.includes(id),
    );
    await api.put('Catalog', { ...record, expiresAt: 1 });
    await api.sweep();
    const [first, ...rest] = hook.news();
    const ids = (await api.admin.walk('/books?limit=200&fields=id')).map((one) => one.id);
    expect([first, rest.flatMap(([, ...told]) => told).sort()]).toEqual([['catalog.reset'], ids]);
    const later = await book();
    await api.sweep();
    expect(hook.news()).toEqual([['book.changed', later]]);
  });

  test('to start afresh if the catalogue has been put back to before its last change', async () => {
    const hook = await receiver.hook(['book.changed']);
    const progress = (await api.items('Webhooks')).find(({ sk, position }) => position && hook.path.endsWith(sk));
    await api.put('Webhooks', { ...progress, position: { seen: progress.position.seen.map((last) => last + 1) } });
    await api.sweep();
    expect(hook.news()[0]).toEqual(['catalog.reset']);
  });
});

describe('a receiver that fails', () => {
  test('is tried ever less often for three days, and then, once active again, misses nothing', async () => {
    const hook = await receiver.hook();
    hook.answer = () => 503;
    const first = await book();
    const triedAt = [];
    for (let minute = 0; minute < 9; minute++) {
      const before = hook.attempts.length;
      await sweepAfter(1);
      if (hook.attempts.length > before) triedAt.push(minute);
    }
    expect(triedAt).toEqual([0, 1, 3, 7]);
    for (let n = 0; n < 5; n++) await sweepAfter(60);
    expect(hook.attempts).toHaveLength(9);

    await sweepAfter(3 * 24 * 60 - 320);
    expect(await hook.read()).toMatchObject({ active: true, nextAttemptAt: expect.any(String) });
    await sweepAfter(60);
    expect(await hook.read()).toMatchObject({ active: false, inactiveBecause: 'failed' });
    hook.answer = undefined;
    const second = await book();
    await sweepAfter(120);
    expect([hook.attempts.length, hook.bodies.size]).toEqual([11, 1]);

    await hook.switch(true);
    await api.sweep();
    expect(hook.news()).toEqual([first, second].map((id) => ['book.changed', id]));
    expect([hook.bodies.size, Object.keys(await hook.read())]).toEqual([
      2,
      ['id', 'url', 'events', 'active', 'createdAt'],
    ]);
  });

  test('is sent what waits as soon as it takes a ping', async () => {
    const hook = await receiver.hook();
    hook.answer = () => 500;
    const id = await book();
    for (let n = 0; n < 2; n++) await api.sweep();
    expect(await hook.ping()).toMatchObject({ type: 'ping', delivered: false, status: 500, problem: 'refused' });
    await api.sweep();
    expect(hook.attempts).toHaveLength(3);
    hook.answer = undefined;
    const { status, headers, body } = await api.admin.post(`${hook.path}/deliveries`);
    expect([status, body.delivered, (await api.admin.get(headers.location)).body]).toEqual([201, true, body]);
    await api.sweep();
    expect(hook.news()).toEqual([['ping'], ['book.changed', id]]);
    const deliveries = await api.admin.walk(`${hook.path}/deliveries`);
    expect(deliveries.map((one) => one.status)).toEqual([204, 204, 500, 500, 500]);
  });

  test('by hanging holds up no other', async () => {
    const [slow, quick] = [await receiver.hook(), await receiver.hook()];
    slow.answer = () => false;
    await book();
    let isOver = false;
    const sweep = api.sweep().then(() => {
      isOver = true;
    });
    await expect.poll(() => quick.taken.length, { timeout: 20_000 }).toBe(1);
    expect([await api.admin.walk(`${slow.path}/deliveries`), isOver]).toEqual([[], false]);
    await sweep;
    expect(await api.admin.walk(`${slow.path}/deliveries`)).toMatchObject([{ problem: 'timeout' }]);
  });

  test('by being slow is left for the next minute, and gets nothing twice', async () => {
    const id = await book();
    const hook = await receiver.hook();
    const made = await book();
    await api.admin.delete(`/books/${id}`);
    hook.answer = () => void api.pass(40_000);
    await api.sweep();
    expect(hook.news()).toEqual([['book.changed', made]]);
    await api.sweep();
    expect(hook.news()).toEqual([['book.deleted', id]]);
  });

  test('is told apart by how, and its redirect is not followed', async () => {
    const [hook, other] = [await receiver.hook(), await receiver.hook()];
    const ways = [
      ['redirected', (response) => response.writeHead(307, { location: other.url }).end()],
      ['unreachable', (response) => response.destroy()],
      ['unreachable', (response) => response.socket.end('Not HTTP')],
      ['unreachable', (response) => response.writeHead(101, { connection: 'upgrade', upgrade: 'other' }).end()],
      [undefined, (response) => response.writeHead(200).write('An answer without end')],
    ];
    for (const [problem, answer] of ways) {
      hook.answer = (_, response) => answer(response) && false;
      expect((await hook.ping()).problem).toBe(problem);
    }
    expect([other.attempts, (await (await receiver.hook(EVENTS, 'https://127.0.0.1')).ping()).problem]).toEqual([
      [],
      'certificate',
    ]);
  });
});

test('an idle minute with a hook reads three units more, and writes none', async () => {
  const sweeper = [...api.stack.functions.values()].find(({ config }) => config.name === 'sweeper');
  const idle = async () => (await api.sweep().then(() => sweeper.invoke('{}'))).cost;
  const without = await idle();
  await receiver.hook();
  const { read, write } = await idle();
  expect([read > without.read, read - without.read <= 3, write]).toEqual([true, true, 0]);
});

test('a host that is no exception is judged when connecting, by its address', async () => {
  const hooks = [await receiver.hook(EVENTS, 'https://localhost'), await receiver.hook(EVENTS, 'https://127.0.0.1')];
  await api.restart({ ...settings, webhookHosts: [] });
  const before = receiver.connections;
  for (const hook of hooks) expect(await hook.ping()).toMatchObject({ delivered: false, problem: 'forbidden' });
  expect(receiver.connections).toBe(before);
});
