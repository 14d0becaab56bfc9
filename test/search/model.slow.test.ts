import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { MINUTE } from '../../shared/time.ts';
import { unleashChaos } from '../support/chaos.ts';
import { inParallel, times } from '../support/client.ts';
import { follower } from '../support/follower.ts';
import { image } from '../support/images.ts';
import { seeded } from '../support/random.ts';
import { indexing, recycle } from '../support/replica.ts';
import { sized } from '../support/size.ts';
import { useStack } from '../support/stack.ts';

const api = useStack({ settings: { tokenTtlSeconds: 86_400, locales: ['en', 'es'] } });
const SEED = process.env.CHAOS_SEED ?? 'search';

const NOUNS = ['anchor', 'Éclair', 'lantern', 'ñandú', 'nutmeg', 'orchard', 'Quiver', 'zephyr'];
const PEOPLE = [
  ['Jane', 'Austen'],
  ['Anne', 'Brontë'],
  ['Emily', 'Brontë'],
  ['H. G.', 'Wells'],
  ['Émile', 'Zola'],
];

function madeUp(random) {
  const some = (make, most) => [...new Set(times(random.int(0, most), make))];
  const maybe = (value) => (random.chance(0.75) ? value : undefined);
  const phrase = () => times(random.int(1, 3), () => random.pick(NOUNS)).join(' ');
  const name = ([given, family]) => random.pick([`${given} ${family}`, `${family}, ${given}`]);
  return {
    title: `${random.pick(['', 'The ', '"'])}${phrase()}`,
    translations: random.chance(0.3) ? { es: { title: `El ${phrase()}` } } : undefined,
    description: random.chance(0.3) ? phrase() : undefined,
    authors: some(() => random.pick(PEOPLE), 2).map(name),
    series: some(() => `Saga ${random.pick('BCD')}`, 1).map((series) => ({
      name: series,
      number: `${random.int(1, 12)}`,
    })),
    subjects: some(() => `Topic ${random.int(1, 30)}`, 3),
    publisher: maybe(random.pick(['Harbour Press', 'HARBOUR PRESS', 'Mill House'])),
    language: maybe(random.pick(['en', 'en-GB', 'fr'])),
    year: maybe(random.int(1885, 1925)),
  };
}

// The plain model: the books as /books has them, filtered, counted and sorted in the most direct way.
const plain = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
const person = (name) => PEOPLE.find((parts) => parts.every((part) => name.includes(part)));
const VALUES = {
  author: ({ authors = [] }) => authors.map((name) => person(name).join(' ')),
  series: ({ series = [] }) => series.map(({ name }) => name),
  subject: ({ subjects = [] }) => subjects,
  publisher: ({ publisher }) => (publisher ? [plain(publisher)] : []),
  language: ({ language }) => (language ? [language.slice(0, 2)] : []),
  decade: ({ year }) => (year ? [`${year - (year % 10)}`] : []),
};
const asValue = (kind, name) =>
  ({ author: () => person(name).join(' '), publisher: () => plain(name) })[kind]?.() ?? name;
const tally = (kind, books) =>
  Object.fromEntries(
    Object.entries(Object.groupBy(books.flatMap(VALUES[kind]), String)).map(([value, all]) => [value, all.length]),
  );
const TESTS = {
  q: (book, q) =>
    q
      .split(' ')
      .every((word) => plain(JSON.stringify([book.title, book.description, book.translations])).includes(plain(word))),
  yearFrom: ({ year }, from) => year >= from,
  yearTo: ({ year }, to) => year <= to,
  has: (book, what) => !!book[what],
};
const matches = (book, [name, value]) => TESTS[name]?.(book, value) ?? VALUES[name](book).includes(value);

function inOrder(books, sort, lang, { series: chosen }) {
  const { compare } = new Intl.Collator(lang, { sensitivity: 'base', numeric: true });
  const english = new Intl.Collator('en', { sensitivity: 'base', numeric: true }).compare;
  const title = (book) => (book.translations?.[lang]?.title ?? book.title).replace(/^(The |El |")/, '');
  const name = sort.replace('-', '');
  const keyOf = {
    title: () => '',
    createdAt: () => '',
    year: ({ year }) => year && `${year}`,
    author: ({ authors }) => authors?.[0] && person(authors[0]).toReversed().join(' '),
    // An import can add a second series to a book.
    series: ({ series = [] }) => {
      const one = series.find(({ name }) => name === (chosen ?? name));
      return one && `${one.name} ${one.number}`;
    },
  }[name];
  const ascending = (a, b) =>
    english(keyOf(a) ?? '', keyOf(b) ?? '') ||
    (name !== 'createdAt' && compare(title(a), title(b))) ||
    (a.id < b.id ? -1 : 1);
  return books.toSorted(
    (a, b) => (keyOf(a) === undefined) - (keyOf(b) === undefined) || (name === sort ? 1 : -1) * ascending(a, b),
  );
}

async function checkAgainstModel(random) {
  const books = await api.admin.walk('/books?limit=200');
  const attached = new Set((await api.admin.walk('/files?limit=200')).map(({ bookId }) => bookId));
  for (const book of books) book.file = attached.has(book.id);
  for (let round = 0; round < 40; round++) {
    const choices = {
      q: random.pick([random.pick(NOUNS), `${random.pick(NOUNS)} ${random.pick(NOUNS)}`]),
      author: random.pick(PEOPLE).join(' '),
      series: `Saga ${random.pick('BCD')}`,
      subject: `Topic ${random.int(1, 30)}`,
      publisher: 'harbour press',
      language: random.pick(['en', 'fr']),
      yearFrom: random.int(1880, 1910),
      yearTo: random.int(1895, 1930),
      has: random.pick(['cover', 'file']),
    };
    const filters = Object.entries(choices).filter(([name]) => random.chance(name === 'q' ? 0.4 : 0.12));
    const [sort, lang] = [
      random.pick(['', '-']) + random.pick(['title', 'author', 'series', 'year', 'createdAt']),
      random.pick(['en', 'es']),
    ];
    const wanted = inOrder(
      books.filter((book) => filters.every((filter) => matches(book, filter))),
      sort,
      lang,
      Object.fromEntries(filters),
    ).map(({ id }) => id);
    const path = `/search?${new URLSearchParams(filters)}&lang=${lang}&fields=id`;
    const offset = random.int(0, Math.floor(wanted.length / 7));
    const { body } = await api.anonymous.get(
      `${path}&sort=${sort}&limit=7&offset=${offset}&facets=${Object.keys(VALUES)}`,
    );
    const ids = async (more) => (await api.anonymous.walk(`${path}${more}&limit=45`)).map(({ id }) => id);
    expect([body.pagination.count, body.behind, body.entities.map(({ id }) => id)], `${path} ${sort}`).toEqual([
      wanted.length,
      undefined,
      wanted.slice(7 * offset, 7 * offset + 7),
    ]);
    expect([await ids(`&sort=${sort}`), (await ids('')).sort()], `${path} ${sort}`).toEqual([
      wanted,
      wanted.toSorted(),
    ]);
    for (const [kind, facet] of Object.entries(body.facets)) {
      const counts = tally(
        kind,
        books.filter(({ id }) => wanted.includes(id)),
      );
      expect(
        facet.map(({ count }) => count),
        path,
      ).toEqual(
        Object.values(counts)
          .sort((a, b) => b - a)
          .slice(0, 20),
      );
      expect(
        facet.filter(({ value, count }) => counts[asValue(kind, value)] !== count),
        path,
      ).toEqual([]);
    }
  }
  for (const [kind, path] of Object.entries({
    author: 'authors',
    series: 'series',
    subject: 'subjects',
    publisher: 'publishers',
  })) {
    const listed = await api.anonymous.walk(`/${path}?limit=8`);
    const names = listed.map(({ name }) => name);
    expect(listed.map(({ name, count }) => [asValue(kind, name), count]).sort()).toEqual(
      Object.entries(tally(kind, books)).sort(),
    );
    expect(names).toEqual(names.toSorted(new Intl.Collator('en', { numeric: true }).compare));
    expect(await api.anonymous.walk(`/${path}?limit=8&sort=-count`)).toEqual(
      listed.toSorted((a, b) => b.count - a.count),
    );
  }
}

test('under random writes, imports, crashes and skewed clocks, search equals a plain model and followers lose nothing', async () => {
  const random = seeded(SEED);
  const cover = await image();
  const [ids, files] = [[], []];
  const asLines = (books) => books.map((book) => JSON.stringify(book)).join('\n');
  await api.admin.finish(
    api.admin.post(
      '/books',
      times(150, () => madeUp(random)),
    ),
  );
  const followers = [follower(api.anonymous, 7)];
  const anyBook = (own) => `/books/${own.pick(ids)}`;
  const OPERATIONS = [
    (own) => api.admin.post('/books', madeUp(own)).then(({ body }) => body?.id && ids.push(body.id)),
    (own) => api.admin.put(anyBook(own), madeUp(own)),
    (own) => api.admin.put(`/books/${ids[own.int(0, 3)]}`, madeUp(own)),
    (own) => api.admin.delete(anyBook(own)),
    (own) => own.chance(0.2) && api.admin.post('/imports', asLines(times(12, () => madeUp(own)))),
    (own) => own.chance(0.1) && api.admin.delete(`/books?year=${own.int(1885, 1925)}`),
    (own) => own.chance(0.4) && api.admin.put(`${anyBook(own)}/cover`, cover),
    (own) =>
      api.admin.upload(Buffer.from('x'), { filename: 'x', bookId: own.pick(ids) }).then(
        ({ body }) => files.push(body?.id),
        () => {},
      ),
    (own) => own.chance(0.4) && api.admin.delete(`/files/${own.pick(files)}`),
    (own) => api.anonymous.get(`/search?q=${own.pick(['anchor', 'lantren'])}`),
    (own) => own.chance(0.3) && api.pass(own.int(-40, 45) * MINUTE),
    (own) => own.chance(0.3) && api.sweep(),
    (own) => own.chance(0.05) && recycle(api),
  ];

  for (let round = 0; round < sized(2, 3); round++) {
    ids.splice(0, ids.length, ...(await api.admin.walk('/books?limit=200')).map(({ id }) => id));
    const chaos = unleashChaos(api, seeded(`${SEED} faults ${round}`));
    followers.push(follower(api.anonymous, 50));
    let isBusy = true;
    const following = followers.map(async (one) => {
      while (isBusy) await one.step().then((isDone) => isDone && sleep(40));
    });
    await inParallel(4, async (client) => {
      const own = seeded(`${SEED} ${round} ${client}`);
      for (let n = 0; n < sized(25, 60); n++) await own.pick(OPERATIONS)(own);
    });
    isBusy = false;
    await Promise.all(following);
    await chaos.end();
    const isAtWork = async () => (await api.items('Tasks')).some(({ pk }) => pk === 'open');
    do {
      api.pass(46 * MINUTE);
      await api.sweep();
      await sleep(1000);
    } while (await isAtWork());

    await checkAgainstModel(random);
    const books = await api.anonymous.walk('/books?limit=200');
    for (const one of followers) expect(await one.catchUp()).toEqual(books);
  }
  await indexing(api);
  recycle(api);
  await checkAgainstModel(random);
});
