import { expect, test } from 'vitest';
import { times } from '../support/client.ts';
import { onEvery } from '../support/faults.ts';
import { indexing, recycle } from '../support/replica.ts';
import { seedCatalogue } from '../support/seed.ts';
import { sized } from '../support/size.ts';
import { useStack } from '../support/stack.ts';

const settings = { locales: ['en'] };
const api = useStack({ settings, limitsDivisor: sized(10, 1) });
/** More than the offsets of /books reach. */
const MANY = sized(6100, 20_100);
const LAST_PAGE = MANY / 50 - 1;
const few = useStack({ settings });
const answer = async (query = '', stack = api) => {
  const { body, cost } = await stack.anonymous.get(`/search?${query}`);
  return { count: body.pagination.count, behind: body.behind, entities: body.entities, units: cost.read };
};
const titled = (count, name) => times(count, (n) => ({ title: `${name} ${n}` }));

test('a first index of 1,000 books, and a backlog of 1,000 changes, are no reason to lag', async () => {
  await seedCatalogue(few.stack, titled(1000, 'Wren'), ['en']);
  // However slowly the table answers.
  const slowly = (call, proceed) => {
    if (call.caller?.name === 'search') few.pass(1000);
    return proceed(call);
  };
  few.intercept(slowly);
  expect(await answer('', few)).toMatchObject({ count: 1000, behind: undefined });
  await indexing(few);
  await few.admin.finish(few.admin.post('/books', titled(1000, 'Finch')));
  recycle(few);
  const cold = await answer('q=finch', few);
  expect([cold.count, cold.behind, cold.units < 2200]).toEqual([1000, undefined, true]);
});

test('a large catalogue is behind while its first index is built, and never shows a deleted book', async () => {
  const books = await seedCatalogue(api.stack, titled(MANY, 'Swift'), ['en']);
  const first = await answer();
  expect([first.count, first.behind, first.units < 1200]).toEqual([1000, true, true]);
  await api.admin.delete(`/books/${books[7].id}`);
  expect(await answer('q=swift 7')).toMatchObject({ behind: true, entities: [] });
  for (const path of ['/search/suggestions?q=swift 7', '/authors', '/search/count']) {
    const { body, text } = await api.anonymous.get(path);
    expect([body.behind, text.includes('"Swift 7"')]).toEqual([true, false]);
  }
  // Each request has brought this instance a thousand books nearer.
  recycle(api);
  // A crawler would take the other books for gone.
  for (const path of ['/sitemap.xml', '/sitemap.xml?after=start'])
    expect((await api.anonymous.get(path)).status, path).toBe(503);
  // A stocktake would take the copies of the other books for unknown.
  const stocktake = `/stocktakes/${(await api.admin.post('/stocktakes')).body.id}`;
  expect((await api.admin.post(`${stocktake}/closure`)).status).toBe(503);

  // The worker's steps are cut short, so that each must go on from what the last has stored.
  let batches = 0;
  const endsStep = (call) =>
    call.caller?.name === 'worker' && JSON.stringify(call.input).includes('sort#id') && ++batches % sized(2, 8) === 0;
  const slowly = (call, proceed) => {
    api.pass(91_000);
    return proceed(call);
  };
  api.intercept(onEvery(endsStep, slowly));
  await indexing(api);
  const caughtUp = await answer();
  expect([caughtUp.count, caughtUp.behind, caughtUp.units < 80, batches < MANY / 1000 + 5]).toEqual([
    MANY - 1,
    undefined,
    true,
    true,
  ]);
});

test('offset reaches every page, and any page of 50 costs at most 80 units', async () => {
  const { headers } = await api.anonymous.get('/search');
  expect(headers.link).toContain(`offset=${LAST_PAGE}>; rel="last"`);
  expect((await answer(`offset=${LAST_PAGE}`)).entities.at(-1).title).toBe(`Swift ${MANY - 1}`);
  const deep = `offset=${LAST_PAGE - 1}`;
  const queries = ['q=swift', `q=swfit&${deep}`, `q=swift&sort=-author&${deep}`, 'facets=author,decade&lang=en'];
  for (const query of queries) {
    const { entities, units } = await answer(query);
    expect([query, entities.length, units <= 80]).toEqual([query, 50, true]);
  }
});
