import { times } from '../support/client.ts';
import { seedShelf } from '../support/seed.ts';
import { recombined, seedRecombined } from './recombined.ts';
import { benchStack, reportUnits } from './rig.ts';

const SHELF = '/users/admin/books';
const QUERIES = [
  ...['title', '-title', 'author', '-year', 'pages', '-updatedAt'].map((sort) => `sort=${sort}`),
  ...['language=en&sort=title', 'q=the', 'subject=Subject 7&sort=author', 'year=1950', 'status=read'],
  'sort=title&offset=399',
];

/** A shelf of every fifth book of 100,000, stored as the first release stored one. */
export async function shelf(scratch) {
  const { stack, admin } = await benchStack(scratch);
  stack.triggers.stop();
  await seedRecombined(stack, 100_000, false);
  const books = times(20_000, (n) => recombined(5 * n));
  await seedShelf({ stack }, books);

  async function units(path, count) {
    const { status, body, cost } = await admin.get(SHELF + path);
    if (status !== 200 || (count && (body.count ?? body.pagination.count) !== count))
      throw new Error(`${path} is wrong`);
    return cost.read;
  }
  const began = performance.now();
  const [migration, ms] = [await units('', 20_000), performance.now() - began];
  const [plain, ordered] = [[], []];
  const changes = [
    [20_000, () => {}],
    [20_000, () => admin.patch(`/books/${books[7].id}`, [{ op: 'replace', path: '/title', value: 'Edited' }])],
    [19_999, () => admin.delete(`/books/${books[8].id}`)],
  ];
  for (const [count, change] of changes) {
    await change();
    plain.push(await units('', count), await units('/count', count));
    for (const query of QUERIES) ordered.push(await units(`?${query}`, /^sort/.test(query) && count));
  }
  if ((await admin.get(`${SHELF}/count?title=edited`)).body.count !== 1) throw new Error('The edit does not show');
  reportUnits('First page or count of a shelf of 20,000', Math.max(...plain), 100);
  reportUnits('The same shelf in any order or filter', Math.max(...ordered), 2500);
  const again = performance.now();
  await units('?sort=title');
  console.log(
    `\nIts first read: ${migration} units, in ${Math.round(ms)} ms. By title later: ${Math.round(performance.now() - again)} ms.\n`,
  );
  await stack.stop();
}
