import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { clientFor } from '../support/client.ts';
import { freePort, start } from '../support/processes.ts';
import { asCsv, benchStack, importApart, interleaved, madeUpBooks, median, report } from './rig.ts';

async function importBooks(bench, books) {
  const result = await importApart(bench, asCsv(books));
  if ((await bench.admin.count()) !== books.length) throw new Error('The import is incomplete');
  return result;
}

async function jsonServer(scratch, books) {
  const [file, port] = [join(scratch, 'db.json'), await freePort()];
  writeFileSync(file, JSON.stringify({ books: books.map((book, id) => ({ id, ...book })) }));
  const server = start(process.execPath, [
    'node_modules/json-server/lib/cli/bin.js',
    file,
    '--host',
    '127.0.0.1',
    '--port',
    `${port}`,
    '--quiet',
  ]);
  const client = clientFor(() => `http://127.0.0.1:${port}`);
  while (!(await client.get('/books/0').catch(() => undefined)))
    await new Promise((resolve) => setTimeout(resolve, 200));
  return { client, stop: () => server.child.kill() };
}

/** The same books in a small file and in a large one, which a worker that held its file could not hide. */
async function fileSizes(scratch) {
  const peaks = [];
  for (const padding of [200_000, 20_000]) {
    const bench = await benchStack(scratch);
    const notes = 'x'.repeat(padding);
    peaks.push(
      (
        await importBooks(
          bench,
          madeUpBooks(0, 2000).map((book) => ({ ...book, notes })),
        )
      ).peakMiB,
    );
    await bench.stack.stop();
  }
  report('Worker peak memory for a file of 400 MB, beside 40 MB', peaks, 'MiB', { most: 1.5 });
}

/** The path of the page that begins at a row, found by following cursors. */
async function byCursor({ anonymous }, path, row) {
  let cursor = '';
  for (let passed = 0; passed < row; passed += 200)
    cursor = `&cursor=${(await anonymous.get(`${path}&limit=200&fields=id${cursor}`)).body.pagination.nextCursor}`;
  return path + cursor;
}

/** Each side is a client and a path, which must give a full page. Both times and read units, where both sides have them. */
async function comparePages(what, sides, target, rounds = 101) {
  const ask = async ([client, path]) => {
    const began = performance.now();
    const { text, cost } = await client.get(path);
    const ms = performance.now() - began;
    const page = JSON.parse(text);
    if ((page.entities ?? page).length !== 50) throw new Error(`${path} gave no full page`);
    return { ms, units: cost.read };
  };
  const timers = sides.map((side) => async () => (await ask(side)).ms);
  await interleaved(10, timers);
  report(what, await interleaved(rounds, timers), 'ms', target);
  const units = [(await ask(sides[0])).units, (await ask(sides[1])).units];
  if (units[1]) report('The same, in read units', units, 'units', target);
}

export async function growth(scratch) {
  await fileSizes(scratch);
  // One publisher has the same 400 books in both catalogues.
  const books = madeUpBooks(0, 100_000).map((book, n) =>
    n < 10_000 && n % 25 === 0 ? { ...book, publisher: 'Steady' } : book,
  );
  const [small, large] = [await benchStack(scratch), await benchStack(scratch)];
  const [few, many] = [await importBooks(small, books.slice(0, 10_000)), await importBooks(large, books)];
  report('Worker peak memory at 100,000 rows, beside 10,000', [many.peakMiB, few.peakMiB], 'MiB', { most: 1.5 });
  report('The same, of what survives a full collection', [many.keptMiB, few.keptMiB], 'MiB', { most: 1.5 });

  const rival = await jsonServer(scratch, books);
  const PAGE = '/books?sort=title';
  const FILTERED = `${PAGE}&publisher=steady&language=en`;
  const ours = (path) => [large.anonymous, path];
  const theirs = (query) => [rival.client, `/books?_sort=title&_limit=50${query}`];
  await comparePages('Sorted page at 100,000 books, beside 10,000', [ours(PAGE), [small.anonymous, PAGE]], {
    most: 1.2,
  });
  await comparePages(
    'Page with two filters at 100,000 books, beside 10,000',
    [ours(FILTERED), [small.anonymous, FILTERED]],
    { most: 1.2 },
  );
  await comparePages(
    'Page at row 90,000 by cursor, beside the first',
    [ours(await byCursor(large, PAGE, 90_000)), ours(PAGE)],
    { most: 1.2 },
  );
  await comparePages('Sorted page, beside json-server', [ours(PAGE), theirs('')], { most: 0.33 }, 21);
  await comparePages(
    'Page with two filters, beside json-server',
    [ours(FILTERED), theirs('&publisher=Steady&language=en')],
    { most: 1 },
    21,
  );
  await comparePages(
    'Page at row 20,000 by offset, beside json-server',
    [ours(`${PAGE}&offset=400`), theirs('&_page=401')],
    { most: 2 },
    21,
  );
  rival.stop();

  const units = async ({ anonymous }, path) => (await anonymous.get(path)).cost.read;
  const { entities } = (await large.anonymous.get('/books')).body;
  console.log(`\nThe page at row 20,000: ${await units(large, `${PAGE}&offset=400`)} read units.`);
  console.log(
    `A book: ${median(await Promise.all(entities.slice(0, 9).map(({ id }) => units(large, `/books/${id}`))))} read units.`,
  );
  console.log(
    `An imported book: ${many.cost.read / books.length} read and ${many.cost.write / books.length} write units, in ${Math.round(many.seconds)} s for all.`,
  );
  await Promise.all([small.stack.stop(), large.stack.stop()]);
}
