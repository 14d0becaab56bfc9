import { expect, vi } from 'vitest';
import { epub } from '../support/archives.ts';
import { times } from '../support/client.ts';
import { isbn, seeded } from '../support/random.ts';
import { sized } from '../support/size.ts';
import { PASSWORD } from '../support/stack.ts';

// What the upgrade suite puts into a release, all of it over HTTP.

const MiB = 1024 * 1024;
export const TUS = { 'tus-resumable': '1.0.0', 'content-type': 'application/offset+octet-stream' };

export async function made(request) {
  const answer = await request;
  expect(answer.status, answer.text).toBeLessThan(300);
  return answer;
}

/** Books of every stored shape. */
const BOOKS = {
  translated: {
    title: 'Le Petit Prince',
    description: 'Un pilote rencontre un garçon.',
    locale: 'fr',
    translations: { en: { title: 'The Little Prince', description: 'A pilot.' }, ja: { title: '星の王子さま' } },
    authors: ['Antoine de Saint-Exupéry'],
    isbn: '0-15-601219-7',
    language: 'fr-FR',
    year: 1943,
    pages: 96,
    publisher: 'Gallimard',
    subjects: ['Fables', 'Œuvres'],
  },
  bare: { title: 'Ñandú' },
  wordy: { title: 'Many subjects', year: 1943, subjects: times(40, (n) => `Fables and other matters, part ${n}`) },
  crowded: { title: 'Crowded', authors: times(100, (n) => `Given${n} Family${n}`), subjects: ['Fables'] },
};

/** Values that the first release took, and that later limits refuse. */
const BEYOND_LIMITS = {
  endless: { title: 'Endless', authors: [times(1600, (n) => `w${n}`).join(' ')] },
  marked: {
    title: `Marked a${'\u0301'.repeat(400)}`,
    translations: { de: { title: 'Markiert', description: `a${'\u0316'.repeat(3000)}` } },
  },
};

const AT_LIMITS = {
  endless: { title: 'Endless', authors: [times(1400, (n) => `w${n + 200}`).join(' ')] },
  marked: { title: 'Marked a\u0316', translations: { de: { title: 'Markiert' } } },
};

export async function fillLibrary(clientFor, format) {
  const logIn = async (username) =>
    clientFor((await made(clientFor().post('/login', { username, password: PASSWORD }))).body.token);
  const admin = await logIn('admin');
  for (const [username, role] of [
    ['Cataloguer', 'editor'],
    ['busy', 'admin'],
    ['reader', 'reader'],
  ])
    await made(
      admin.post('/users', { username, role, password: PASSWORD, fullName: `The ${role}`, email: 'a@b.example' }),
    );
  const [editor, busy, reader, revoked] = await Promise.all(['cataloguer', 'busy', 'reader', 'reader'].map(logIn));
  await made(revoked.delete('/logout'));

  const books = {};
  for (const [name, book] of Object.entries({ ...BOOKS, ...(format === 1 ? BEYOND_LIMITS : AT_LIMITS) }))
    books[name] = `/books/${(await editor.book(book)).id}`;
  await made(editor.put(`${books.bare}/translations/es`, { title: 'El ñandú' }));
  const row = (n) =>
    `Imported ${n},"Family${n % 7}, Given",${n % 2 ? isbn(n) : ''},${1900 + (n % 9)},${n || 'many'},Press,eng,Fables`;
  const table = `title,author,isbn,year,pages,publisher,language,subjects\n${times(60, row).join('\n')}\n,Untitled,,,,,,`;
  const imports = [table, await epub('Black Beauty')];
  for (const file of imports) await made(editor.import(file));
  await made(editor.finish(editor.post('/books', [{ title: 'In bulk' }, { year: 1 }])));
  await made(
    editor.finish(editor.patch(books.bare, [{ op: 'add', path: '/year', value: -5 }], { prefer: 'respond-async' })),
  );
  await made(editor.finish(editor.post('/exports?format=csv&year=1943')));

  const random = seeded('upgrade');
  const chaptersSince = new Date().toISOString();
  for (const content of [
    'Il était une fois',
    undefined,
    random.bytes(MiB).toString('base64'),
    `a${'\u0301'.repeat(format === 1 ? 3000 : 3)}`,
  ])
    await made(editor.post(`${books.translated}/chapters`, { title: 'Chapitre', content }));
  for (const path of [books.translated, books.wordy])
    await made(reader.put(`/users/reader${path}`, { status: 'read', rating: 4 }));
  await made(
    editor.upload(random.bytes(6 * MiB), {
      filename: 'скан.pdf',
      tags: ['Rare'],
      bookId: books.translated.split('/')[2],
    }),
  );
  await made(editor.upload(Buffer.from('private'), { filename: 'notes.txt', contentType: 'text/plain' }));

  const keyed = [];
  for (const [client, path, body, more] of [
    [editor, '/books', { title: 'Keyed' }, { 'content-language': 'nl' }],
    [editor, `${books.bare}/chapters`, { title: 'Keyed' }],
    [editor, '/imports', 'title\nKeyed import', { 'content-type': 'text/csv; charset=utf-8' }],
    [editor, '/chunkedUpload', 'keyed'],
    [editor, '/tus', undefined, { ...TUS, 'upload-length': '5' }],
    [admin, '/users', { username: 'keyed', password: PASSWORD }],
  ]) {
    const send = () => client.post(path, body, { ...more, 'idempotency-key': path });
    keyed.push({ send, first: await made(send()) });
    if (path === '/imports') await made(client.finish(send()));
  }
  return { anonymous: clientFor(), admin, editor, busy, reader, revoked, books, imports, keyed, chaptersSince };
}

export const IMPORTED_ROWS = sized(700, 1500);
export const BULK_BOOKS = sized(600, 1000);
export const LONG_CHAPTERS = 24;

/** Returns while two uploads are half sent, and an import, a bulk write and an export half run. */
export async function beginWork({ busy }) {
  const bytes = seeded('half sent').bytes(9 * MiB);
  const { uploadId } = (await made(busy.post('/chunkedUpload', bytes.subarray(0, 4 * MiB)))).body;
  for (const offset of [4 * MiB, 6 * MiB])
    await made(
      busy.put(`/chunkedUpload?uploadId=${uploadId}&offset=${offset}`, bytes.subarray(offset, offset + 2 * MiB)),
    );
  const tus = (await made(busy.post('/tus', 'half', { ...TUS, 'upload-length': '9' }))).headers.location;

  // The export counts the first of these with its first chunk, and is then inside the second for many more.
  await busy.book({ title: 'Long', publisher: 'Passing' });
  const { id } = await busy.book({ title: 'Long', publisher: 'Passing' });
  for (let n = 0; n < LONG_CHAPTERS; n++)
    await made(busy.post(`/books/${id}/chapters`, { title: `${n}`, content: 'x'.repeat(2_000_000) }));
  const table = `title,isbn,publisher\n${times(IMPORTED_ROWS, (n) => `Passing ${n},${n % 2 ? isbn(1000 + n) : ''},Passing`).join('\n')}`;
  const begin = async (...request) => (await made(busy.post(...request))).headers.location;
  const underWay = (task) =>
    vi.waitUntil(async () => (await busy.get(task)).body.processed > 0, { timeout: 60_000, interval: 20 });
  const tasks = {
    import: await begin('/imports', table),
    bulk: await begin(
      '/books',
      times(BULK_BOOKS, (n) => ({ title: `Bulk ${n}`, publisher: 'Passing' })),
    ),
  };
  await underWay(tasks.import);
  tasks.export = await begin('/exports?title=long');
  await underWay(tasks.export);
  return { bytes, uploadId, tus, tasks };
}
