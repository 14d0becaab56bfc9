import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { clientFor, times } from '../support/client.ts';
import { freePort, run, start } from '../support/processes.ts';
import { recombined } from './recombined.ts';
import { interleaved, report } from './rig.ts';
import { indexed } from './search.ts';

const BOOKS = 10_000;

async function calibreServer(scratch) {
  const [file, library, port] = [join(scratch, 'books.json'), mkdtempSync(join(scratch, 'calibre-')), await freePort()];
  const env = { QT_QPA_PLATFORM: 'offscreen', CALIBRE_CONFIG_DIRECTORY: mkdtempSync(join(scratch, 'config-')) };
  writeFileSync(file, JSON.stringify(times(BOOKS, recombined)));
  const script = join(import.meta.dirname, 'children/calibre-library.py');
  const loaded = await run('calibre-debug', ['-e', script, file, library], { env });
  if (loaded.code !== 0) throw new Error(loaded.stderr);
  // Without these it listens on every interface, and advertises itself.
  const quietly = ['--listen-on', '127.0.0.1', '--disable-use-bonjour', '--disable-fallback-to-detected-interface'];
  const server = start('calibre-server', [...quietly, '--port', `${port}`, library], { env });
  process.on('exit', () => server.child.kill());
  const client = clientFor(() => `http://127.0.0.1:${port}`);
  while (!(await client.get('/ajax/search?num=1').catch(() => undefined))) await sleep(200);
  return { client, stop: () => server.child.kill() };
}

const timed = (page) => async () => {
  const began = performance.now();
  const { length } = await page();
  if (length !== 50) throw new Error(`A page had ${length} books`);
  return performance.now() - began;
};

/** Needs Calibre's own commands on the path. */
export async function calibre(scratch) {
  const [{ stack, anonymous }, { client, stop }] = [await indexed(scratch, BOOKS, false), await calibreServer(scratch)];
  const theirs = async (path) => JSON.parse((await client.get(path)).text);
  for (const page of [1, 180]) {
    const sides = [
      timed(async () => (await anonymous.get(`/search?sort=title&offset=${page - 1}`)).body.entities),
      timed(async () => {
        const { book_ids } = await theirs(`/ajax/search?sort=title&sort_order=asc&num=50&offset=${50 * (page - 1)}`);
        return Object.values(await theirs(`/ajax/books?ids=${book_ids}`));
      }),
    ];
    await interleaved(20, sides);
    report(`Page ${page} by title at 10,000 books, beside Calibre's server`, await interleaved(101, sides), 'ms', {
      most: 0.33,
    });
  }
  stop();
  await stack.stop();
}
