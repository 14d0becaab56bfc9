import { rowKey } from '../aws/keys.ts';
import { getItems, readRows } from '../aws/reads.ts';
import type { Book } from '../books/book.ts';
import { getBooks } from '../books/book-items.ts';
import { bookMatcher } from '../books/lists/book-filters.ts';
import { orderOf, positionIn, titleListOf } from '../books/lists/book-order.ts';
import { summarize } from '../books/summary.ts';
import { badParameter } from '../fault.ts';
import { type Filters, numberKey, type Page, type PageRequest, pageOfEntries } from '../lists/page.ts';
import { listInMemory, listPartition } from '../lists/partition-list.ts';
import { divisible } from '../settings.ts';
import { ALL_LISTS, FEATURED_LISTS, listKey, placesOf } from './keys.ts';
import type { ListRow } from './list-store.ts';
import type { ReadingList } from './reading-list.ts';

/** Each costs a read unit to sort or filter. */
const MOST_PLACES_SORTED = divisible(5000);

async function idsOfListsWith(bookId: string, filters: Filters, request: PageRequest): Promise<Page<{ sk: string }>> {
  const range = placesOf(bookId);
  if (request.sort === 'id' && Object.keys(filters).length === 0)
    return listPartition({ range, storedSorts: ['id'] }, {}, request);
  const { rows: places, next } = await readRows(range, MOST_PLACES_SORTED);
  if (next) throw badParameter('bookId', 'is on too many lists for another filter, or any sort but id');
  const rows = await getItems<ListRow>(places.map(({ sk }) => rowKey(ALL_LISTS, sk)));
  return listInMemory(
    rows.filter((row) => !!row),
    filters,
    request,
  );
}

export async function pageOfLists(
  { bookId: bookIds = [], ...filters }: Filters,
  request: PageRequest,
): Promise<Page<ReadingList>> {
  const [bookId, ...others] = new Set(bookIds);
  if (others.length > 0) throw badParameter('bookId', 'can name only one book');
  const range = filters.featured?.includes('true') ? FEATURED_LISTS : ALL_LISTS;
  const page = await (bookId
    ? idsOfListsWith(bookId, filters, request)
    : listPartition({ range, storedSorts: ['id'] }, filters, request));
  const lists = await getItems<ReadingList>(page.items.map(({ sk }) => listKey(sk)));
  return { ...page, items: lists.filter((list) => !!list) };
}

export async function pageOfListedBooks(
  { bookIds }: ReadingList,
  filters: Filters,
  request: PageRequest,
  locale: string,
): Promise<Page<Book>> {
  const isInOwnOrder = request.sort === 'position';
  if (isInOwnOrder && Object.keys(filters).length === 0) {
    const page = pageOfEntries(
      bookIds.map((value, n) => ({ position: numberKey(n), value })),
      request,
    );
    return { ...page, items: await getBooks(page.items) };
  }
  const [matches, order] = [bookMatcher(filters), orderOf(request.sort, titleListOf(locale))];
  const entries = (await getBooks(bookIds)).flatMap((book) => {
    const summary = summarize(book);
    const position = isInOwnOrder
      ? numberKey(bookIds.indexOf(book.id))
      : positionIn(order, summary, request.descending);
    return matches(summary) ? { position, value: book } : [];
  });
  return pageOfEntries(entries, request);
}
