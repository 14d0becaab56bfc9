import { mapConcurrently } from '../../shared/concurrency.ts';
import { times } from '../support/client.ts';
import { image } from '../support/images.ts';
import { seeded } from '../support/random.ts';

export const MARKUP = `<b>"Tom" & 'Jerry'</b> ]]> <!-- {searchTerms} %s; a|b #1?`;
export const BYTES = seeded(16).bytes(3000);

const SALT_FERRY = {
  title: 'The Salt Ferry',
  subtitle: 'A Tale of the Coast',
  authors: ['Ana García Robles', 'Tomas Reed'],
  contributors: [
    { name: 'Mira Holt', role: 'translator' },
    { name: 'Ivo Lund', role: 'other' },
  ],
  series: [{ name: 'Harbour Cycle', number: '10' }],
  subjects: ['Sea stories'],
  description: 'A ferry crosses.',
  isbn: '9781999900069',
  language: 'en',
  publisher: 'Tidewater',
  year: 1999,
  pages: 212,
  translations: { fr: { title: 'Le Bac de sel' } },
};

const ODD_BOOKS = [
  [{ title: 'Low Water', authors: ['Tomas Reed'], series: [{ name: 'Harbour Cycle', number: '2' }] }, 'low.pdf'],
  [{ title: 'Untold' }, '..'],
  [{ title: 'Війна і мир', language: 'uk', year: 867, authors: ['Лев Толстой'] }, 'Війна і мир.fb2'],
  [
    { title: 'ألف ليلة 𝔘\ttab\r\nline', language: 'ar-x-y-z', year: -400, publisher: ' ', description: '' },
    '100% "a/b".txt',
  ],
  [
    {
      title: MARKUP,
      authors: [MARKUP],
      series: [{ name: MARKUP, number: '14-977' }],
      subjects: [MARKUP, 'ж'.repeat(1500)],
    },
    MARKUP,
  ],
  [{ title: 'x'.repeat(1000), description: '<p>& marginalia '.repeat(2000), language: 'en-a', year: 0 }, 'Café.EPUB'],
];

/** Odd books with files, enough plain ones for a second page, and one on paper alone. Gives a reader's key. */
export async function fillLibrary(api) {
  const { admin } = api;
  const add = async (content, filename, bytes = Buffer.from(content.title)) => {
    const book = await admin.book(content);
    return { ...book, file: (await admin.upload(bytes, { filename, bookId: book.id })).body };
  };
  const paper = await admin.book({
    title: 'On Paper',
    authors: ['Only Printed', 'Tomas Reed'],
    subjects: ['Paper'],
    language: 'de',
  });
  await mapConcurrently(
    times(46, (n) => `Tract ${n}`),
    2,
    (title) => add({ title }, 'tract.epub'),
  );
  const odd = [];
  for (const [content, filename] of ODD_BOOKS) odd.push(await add(content, filename));
  const ferry = await add(SALT_FERRY, 'The Salt Ferry.epub', BYTES);
  await admin.upload(Buffer.alloc(0), {
    filename: 'notes',
    contentType: 'text/plain; charset=utf-8',
    bookId: ferry.id,
  });
  await admin.put(`/books/${ferry.id}/cover`, await image(400, 600));
  const bookIds = [odd[1].id, paper.id, ferry.id, odd[0].id];
  await admin.post('/lists', { title: 'Staff picks', description: MARKUP, bookIds, featured: true });
  await admin.post('/lists', { title: 'Empty so far' });
  const reader = await api.user('reader', 'reader');
  const made = (await reader.post('/users/reader/keys', { name: 'Kobo' })).body;
  return { ...made, reader, ferry, basic: { authorization: `Basic ${btoa(`reader:${made.key}`)}` } };
}
