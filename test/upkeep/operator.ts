import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect } from 'vitest';
import { image } from '../support/images.ts';
import { ROOT, start } from '../support/processes.ts';
import { isbn, seeded, sha256 } from '../support/random.ts';
import { indexing } from '../support/replica.ts';
import { FULL_SIZE } from '../support/size.ts';
import { PASSWORD, scratchFolder } from '../support/stack.ts';

export const newFolder = () => join(scratchFolder(), 'backup');

let program;

/** As one file, these commands start in a fraction of the time. The test of the package runs them as users do. */
function bundled() {
  const outfile = join(scratchFolder(), 'operator.mjs');
  const js = "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);";
  const target = { platform: 'node', format: 'esm', mainFields: ['module', 'main'], banner: { js } };
  // This one loads its WebAssembly from beside itself.
  const external = ['node-sqlite3-wasm'];
  symlinkSync(join(ROOT, 'node_modules'), join(outfile, '../node_modules'));
  buildSync({
    external,
    entryPoints: [join(import.meta.dirname, 'operator-main.ts')],
    bundle: true,
    outfile,
    ...target,
  });
  return outfile;
}

/** Starts an operator's command on a stack. */
export function operate(api, ...args) {
  program ??= bundled();
  return start(process.execPath, [program, ...args, '--data', api.data], { cwd: scratchFolder() });
}

/** Runs one to its end, and gives its exit code with its result. */
export async function operated(api, ...args) {
  const { code, stdout, stderr } = await operate(api, ...args, '--json').ended;
  return { code, stderr, ...(stdout && JSON.parse(stdout)) };
}

export async function expectSound(api) {
  const result = await operated(api, 'check');
  expect(result).toMatchObject({ code: 0, damages: [], pending: 0 });
  return result;
}

/** Something of every kind that is stored. Each book is for one use, and has all that a book can have. */
export async function stock(api, names) {
  const { admin } = api;
  const reader = await api.user('reader', 'reader');
  await admin.post('/users', { username: 'Cataloguer', role: 'editor', password: PASSWORD, fullName: 'The editor' });
  const { key } = (await admin.post('/users/cataloguer/keys', { name: 'Script', role: 'editor' })).body;
  const books = {};
  for (const [n, name] of names.entries()) {
    const random = seeded(name);
    const { id } = await admin.book({
      title: `The ${name}`,
      authors: [`Given Family${n}`],
      isbn: isbn(n),
      language: n % 2 ? 'en' : 'fr-CA',
      subjects: ['Stock'],
      translations: { es: { title: `El ${name}` } },
    });
    const path = `/books/${id}`;
    const content = name.startsWith('long') ? random.bytes(600_000).toString('base64') : `Text of ${name}`;
    const chapter = (await admin.post(`${path}/chapters`, { title: 'One', content })).body.id;
    const copy = (await admin.post(`${path}/copies`, { barcode: name })).body.id;
    await admin.put(`${path}/cover`, await image(40 + n), { 'content-type': 'image/png' });
    const file = (await admin.upload(random.bytes(300), { filename: `${name}.pdf`, bookId: id })).body.id;
    await reader.put(`/users/reader${path}`, { status: 'read', notes: `Notes on ${name}` });
    books[name] = { id, path, chapter, copy, file, isbn: isbn(n) };
  }
  await indexing(api);
  return { books, reader, key };
}

export const digestAt = async (client, path) => {
  const { status, headers } = await client.get(path);
  if (!headers.location) return status;
  const response = await fetch(headers.location);
  return [sha256(Buffer.from(await response.arrayBuffer())), response.headers.get('content-type')];
};

/** All that an admin can read, without the deployment's own URL. */
export async function answersOf({ admin, url }, query = '') {
  const all = {};
  const read = async (path) => {
    const { status, body, headers } = await admin.get(path);
    all[path] = [status, body, headers['last-modified'] && headers.etag];
  };
  const list = async (path) => {
    all[path] = await admin.walk(`${path}${path.includes('?') ? '&' : '?'}limit=200`);
    return all[path];
  };
  for (const order of ['title', '-author', 'year', 'updatedAt', 'title&lang=es'])
    await list(`/books?${query}&sort=${order}`);
  for (const filter of ['', 'language=fr', 'subject=stock', 'q=the']) await read(`/books/count?${query}&${filter}`);
  for (const search of ['sort=title', 'has=file&sort=title']) await list(`/search?${query}&${search}`);
  for (const { id, isbn: number, title } of await list(`/books?${query}`)) {
    // The lists have every book whole. Of those that only fill them, one in ten is asked for its parts.
    if (!FULL_SIZE && / \d+[1-9]$/.test(title)) continue;
    const path = `/books/${id}`;
    await read(path);
    if (number) all[number] = (await admin.get(`/books/isbn/${number}`)).headers.location;
    for (const chapter of await list(`${path}/chapters`)) await read(`${path}/chapters/${chapter.id}`);
    for (const { barcode } of await list(`${path}/copies`)) {
      const { status, headers } = await admin.get(`/copies/${barcode}`);
      all[`barcode ${barcode}`] = [status, headers.location];
    }
    for (const size of ['full', 'thumbnail'])
      all[`${size} ${id}`] = await digestAt(admin, `${path}/cover?size=${size}`);
    await list(`${path}/files`);
  }
  if (!query) {
    for (const { id } of await list('/files')) all[`bytes of ${id}`] = await digestAt(admin, `/files/${id}/content`);
    for (const { username } of await list('/users')) {
      for (const part of ['', '/keys', '/books/count']) await read(`/users/${username}${part}`);
      await list(`/users/${username}/books?sort=title`);
    }
  }
  return JSON.parse(JSON.stringify(all).replaceAll(url, ''));
}
