import { parse } from 'csv-parse/sync';
import { encodeItem } from '../../shared/aws/dynamo.ts';
import { rowKey } from '../../shared/aws/keys.ts';
import { bookKey } from '../../shared/books/keys.ts';
import { positionIn, titleListOf, titleOrder } from '../../shared/books/lists/book-order.ts';
import { counterKey, sortList, stateKey } from '../../shared/books/lists/keys.ts';
import { summarize } from '../../shared/books/summary.ts';
import { firstVersion } from '../../shared/books/writing/book-store.ts';
import { derivedId } from '../../shared/ids.ts';
import { times } from '../support/client.ts';
import { corpusFile } from '../support/corpus.ts';
import { isbn, seeded } from '../support/random.ts';
import { putItems } from '../support/seed.ts';
import { LOCALES } from './rig.ts';

let sources;

/**
 * A book made of halves of goodbooks' titles and names, the same for the same number. One title in five and one name in
 * five has a word that is spliced from two, so that the vocabulary grows with the catalogue, as a real one does.
 */
export function recombined(n) {
  sources ??= parse(corpusFile('goodbooks-10k/books.csv'), { columns: true }).map(({ title, authors }) => ({
    title: title.replace(/\s*\(.*/, '').split(' '),
    series: /\(([^()#]+?),? #\d/.exec(title)?.[1],
    name: authors.split(', ')[0].split(' '),
  }));
  const random = seeded(`recombined ${n}`);
  const [one, other] = [random.pick(sources), random.pick(sources)];
  const spliced = (left, right) => left.slice(0, 4) + right.slice(-4).toLowerCase();
  const front = one.title.slice(0, Math.ceil(one.title.length / 2));
  const back = other.title.slice(Math.floor(other.title.length / 2));
  const title = [...front, ...(n % 5 === 0 ? back.with(-1, spliced(back.at(-1), one.title.at(-1))) : back)].join(' ');
  const family = n % 5 === 1 ? spliced(other.name.at(-1), one.name.at(-1)) : other.name.at(-1);
  const series = one.series && [{ name: one.series, number: `${random.int(1, 200)}` }];
  const content = {
    title: series ? `${title} (${series[0].name}, #${series[0].number})` : title,
    authors: [[...(n % 5 === 2 ? one : other).name.slice(0, -1), family].join(' ')],
    series,
    locale: 'en',
    isbn: isbn(n),
    language: random.chance(0.85) ? 'en' : 'fr',
    year: random.int(1800, 2025),
    publisher: `Press ${random.int(1, 2000)}`,
    subjects: [`Subject ${random.int(1, 40)}`, `Topic ${random.int(1, 5000)}`],
  };
  return firstVersion(content, derivedId(Date.UTC(2026, 0) + n, `${n}`));
}

/** Puts in the books, and of their listing rows only those of `orders`, which is all that the benchmark reads. */
export async function seedRecombined(stack, count, byTitle) {
  const lists = LOCALES.map(titleListOf);
  const orders = byTitle ? ['id', titleOrder(lists[0])] : ['id'];
  const itemsOf = (book) => [
    encodeItem(bookKey(book.id), { doc: JSON.stringify(book), rev: 'seeded', lists }),
    ...orders.map((order) =>
      encodeItem(rowKey(sortList(order), positionIn(order, book, false)), { s: JSON.stringify(summarize(book)) }),
    ),
  ];
  for (let first = 0; first < count; first += 1000)
    await putItems(stack, times(1000, (n) => itemsOf(recombined(first + n))).flat());
  await putItems(stack, [
    encodeItem(stateKey, { epoch: 1, ready: lists, written: lists, leftovers: false }),
    encodeItem(counterKey(0), { total: count }),
  ]);
}
