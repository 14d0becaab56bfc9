import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { inParallel } from '../support/client.ts';

/** A copy of the catalogue that goes by webhooks alone. Until `recover`, its receiver fails and hangs at random. */
export async function hookedCopy(api, receiver, random) {
  const books = new Map();
  const hook = await receiver.hook(['book.changed', 'book.deleted']);
  const mishaps = { refuses: 0, hangs: 0, failsAfterwards: 0 };
  let isWell = false;
  let hasJustFailed = false;
  let turn = Promise.resolve();

  async function fetchBook(id) {
    const { status, body } = await api.anonymous.get(`/books/${id}`);
    if (status >= 500) return fetchBook(id);
    return status === 200 ? books.set(id, body) : books.delete(id);
  }

  hook.answer = async ({ data }, response) => {
    const kinds = Object.keys(mishaps);
    // The first of each kind come apart, since three in a row put the next attempt off for as long as a short run lasts.
    const untried = kinds.find((kind) => !mishaps[kind]);
    const mishap = !isWell && (untried ? !hasJustFailed && untried : random.chance(0.25) && random.pick(kinds));
    hasJustFailed = !!mishap;
    if (mishap) mishaps[mishap]++;
    if (mishap === 'refuses') return 500;
    if (mishap === 'hangs') return sleep(500).then(() => response.destroy() && false);
    turn = turn.then(() => Promise.all(data.ids.map(fetchBook)));
    await turn;
    return mishap ? 503 : 204;
  };
  return {
    /** How many attempts fit into a run depends on the machine, so this goes on until there has been each outcome. */
    async recover(changeBook) {
      const unseen = () => Object.entries({ ...mishaps, takes: hook.taken.length }).filter(([, count]) => count === 0);
      for (let round = 0; round < 30 && unseen().length > 0; round++) {
        await changeBook();
        api.pass(2 * 60_000);
        await api.sweep();
      }
      expect(unseen()).toEqual([]);
      isWell = true;
    },
    /** After a long run, more can be waiting than one sweep has time for. */
    async books() {
      for (let taken; taken !== hook.taken.length; await api.sweep()) taken = hook.taken.length;
      await turn;
      await api.admin.delete(hook.path);
      return [...books.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
    },
  };
}

const WATCHED = ['/books?publisher=Watched&sort=pages&limit=200', '/search?publisher=Watched&limit=200'];

/** Every client counts up in a book of its own, and all of them read the same few pages, which instances keep. */
export function followerOperations({ chaos, ledger, random, username, insist, post, remove }, api, receiver) {
  const { watched } = ledger;
  const contentOf = (pages) => ({ title: 'Shared', publisher: 'Watched', pages });
  let id;
  let pages = 0;

  function noteWritten() {
    for (const noted of [watched.atLeast, watched.atRest]) noted.set(id, pages);
  }

  async function watchAnew(name) {
    const former = id;
    if (former) {
      watched.atRest.delete(former);
      await remove(`/books/${former}`);
    }
    ({ id } = (await post('/books', contentOf(++pages), 201, name)).body);
    await chaos.landed();
    if (former) watched.gone.add(former);
    noteWritten();
  }

  async function glanceAt(path) {
    const [atLeast, gone] = [new Map(watched.atLeast), new Set(watched.gone)];
    const atRest = new Map(watched.atRest);
    const { status, body } = await api.anonymous.get(path);
    if (status !== 200 || body.behind) return;
    watched.glances++;
    const shown = new Map(body.entities.map((book) => [book.id, book.pages]));
    // A page may lack a book that moves in its order while it is read.
    const hasRested = (one) => atRest.has(one) && atRest.get(one) === watched.atRest.get(one);
    const stale = [...atLeast].filter(([one, least]) => (shown.has(one) ? shown.get(one) < least : hasRested(one)));
    expect({ stale, gone: [...shown.keys()].filter((one) => gone.has(one)) }, path).toEqual({ stale: [], gone: [] });
  }

  return {
    watchAnew,
    /** A repeat could be answered from a first attempt that is still landing, so each attempt has a number of its own. */
    async countUp(name) {
      if (!id) await watchAnew(name);
      watched.atRest.delete(id);
      while ((await insist('PUT', `/books/${id}`, contentOf(++pages), [204, 502, 503])).status !== 204);
      noteWritten();
      const path = random.pick(WATCHED);
      await inParallel(3, () => glanceAt(path));
    },
    async glance() {
      const closed = [`/users/${username}/books`, '/bin', '/copies'];
      await Promise.all(WATCHED.map(glanceAt));
      expect([404, 502, 503]).toContain((await api.anonymous.get(random.pick(closed))).status);
    },
    async passingHook(name) {
      // Its secret may be lost with the answer, or come after its first message.
      const hook = Object.assign(receiver.listen(), { mayLackSecret: true });
      const { id: made, secret } = (await post('/webhooks', { url: hook.url, events: ['book.deleted'] }, 201, name))
        .body;
      hook.secret = secret;
      const path = `/webhooks/${made}`;
      await insist('PATCH', path, [{ op: 'replace', path: '/active', value: false }], [204]);
      await post(`${path}/deliveries`, undefined, 201, `${name}p`);
      await remove(path);
    },
  };
}
