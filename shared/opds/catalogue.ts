import { readRows } from '../aws/reads.ts';
import type { Book } from '../books/book.ts';
import { getBooks } from '../books/book-items.ts';
import { excerpt, notFound } from '../fault.ts';
import { ROW_BUDGET } from '../lists/budget.ts';
import type { Page } from '../lists/page.ts';
import { ALL_LISTS } from '../reading-lists/keys.ts';
import { pageOfLists } from '../reading-lists/list-pages.ts';
import { getList } from '../reading-lists/list-store.ts';
import type { ReadingList } from '../reading-lists/reading-list.ts';
import { readName } from '../search/headings.ts';
import { readQuery } from '../search/query/typed-query.ts';
import { filedAmong, filedHeadings, guideNames, type Stretch } from '../search/query/with-files.ts';
import { answer, searchBooks } from '../search/search.ts';
import { siteName } from '../settings.ts';
import { shelfList } from '../shelves/keys.ts';
import { MINUTE, timestamp } from '../time.ts';
import type { Feed, FeedKind, Paging, Way } from './feed.ts';
import { publicationsOf } from './publications.ts';
import { feedId, feedUrl, type Query, type Reader } from './reader.ts';

const PAGE = 50;
const MOST_FEATURED = 10;
/** A list of more pages than this opens on a guide to them, since an app can only go on to the next. */
const MOST_UNGUIDED_PAGES = 6;
/** What a filter takes, and what API Gateway leaves room for in a URL. */
const LONGEST_NAME = { characters: 2000, encoded: 6000 };
/** A feed's own time stands still this long, as its covers' URLs do, so that its ETag holds meanwhile. */
const STEADY = 15 * MINUTE;

const HEADINGS = {
  authors: { kind: 'author', label: 'authors' },
  series: { kind: 'series', label: 'allSeries' },
  subjects: { kind: 'subject', label: 'subjects' },
  languages: { kind: 'language', label: 'languages' },
} as const;
type HeadingName = keyof typeof HEADINGS;

export type Asked = Partial<Record<(typeof HEADINGS)[HeadingName]['kind'] | 'query' | 'list', string>> & {
  offset?: number;
};

type Content = Pick<Feed, 'title' | 'kind'> & Partial<Pick<Feed, 'ways' | 'publications' | 'subtitle'>>;
/** With a `count`, it is one page of that many. */
type Listed = Content & { count?: number | null; behind?: true };

const stretchOf = ({ offset = 0 }: Asked): Stretch => ({ skip: offset * PAGE, limit: PAGE });

function way(reader: Reader, title: string, kind: FeedKind, name: string, query: Query = {}): Way {
  return { title, kind, summary: title, href: feedUrl(reader, name, query), id: feedId(reader, name, query) };
}

function wayToList(reader: Reader, { id, title, description }: ReadingList): Way {
  return { ...way(reader, title, 'acquisition', 'list', { list: id }), summary: excerpt(description ?? title, 300) };
}

async function waysToLists(reader: Reader): Promise<Way[]> {
  const [featured, any] = await Promise.all([
    pageOfLists({ featured: ['true'] }, { limit: MOST_FEATURED, skip: 0, sort: 'id', descending: true }),
    readRows(ALL_LISTS, 1),
  ]);
  const all = any.rows.map(() => way(reader, reader.say('readingLists'), 'navigation', 'lists'));
  return [...featured.items.map((list) => wayToList(reader, list)), ...all];
}

async function root(reader: Reader): Promise<Listed> {
  const { say } = reader;
  const ways: Way[] = [
    { ...way(reader, say('recent'), 'acquisition', 'new'), isNewest: true },
    ...(await waysToLists(reader)),
    way(reader, say('byTitle'), 'acquisition', 'books'),
    ...Object.entries(HEADINGS).map(([name, { label }]) => way(reader, say(label), 'navigation', name)),
    way(reader, say('shelf'), 'acquisition', 'shelf'),
  ];
  return { title: siteName(), subtitle: say('onlyWithFile'), kind: 'navigation', ways };
}

async function bookFeed(reader: Reader, title: string, page: Page<Book> & { behind?: true }): Promise<Listed> {
  const { items, count, behind } = page;
  return { title, kind: 'acquisition', publications: await publicationsOf(items, reader), count, behind };
}

async function matches(reader: Reader, asked: Asked, isNewest: boolean): Promise<Listed> {
  const { say, locale } = reader;
  const { query: words = '', author, series, subject, language } = asked;
  const query = words.trim() ? readQuery(words) : undefined;
  const named = Object.entries({ author, series, subject, language }).filter(([, value]) => value !== undefined);
  const filters = { has: ['file'], ...Object.fromEntries(named.map(([name, value]) => [name, [value]])) };
  const sort = isNewest ? 'createdAt' : query ? 'relevance' : series ? 'series' : 'title';
  const found = await searchBooks({ query, filters, locale }, { ...stretchOf(asked), sort, descending: isNewest });
  const heading = author ?? series ?? subject ?? (language && reader.languageName(language));
  const title = query ? say('resultsFor', { q: words }) : (heading ?? say(isNewest ? 'recent' : 'byTitle'));
  const subtitle = found.correction && `${say('corrected')} ${found.correction}`;
  return { ...(await bookFeed(reader, title, found)), subtitle };
}

async function shelf(reader: Reader, asked: Asked): Promise<Listed> {
  const ids = (await readRows(shelfList(reader.userId), ROW_BUDGET)).rows.map(({ sk }) => sk);
  const page = await answer(({ database }) => filedAmong(database, ids, reader.locale, stretchOf(asked)));
  return bookFeed(reader, reader.say('shelf'), { ...page, items: await getBooks(page.items) });
}

async function readingLists(reader: Reader, asked: Asked): Promise<Listed> {
  const { items, count } = await pageOfLists({}, { ...stretchOf(asked), sort: 'title', descending: false });
  const ways = items.map((list) => wayToList(reader, list));
  return { title: reader.say('readingLists'), kind: 'navigation', ways, count };
}

async function readingList(reader: Reader, asked: Asked): Promise<Listed> {
  const { title, description, bookIds } = await getList(asked.list ?? '');
  const page = await answer(({ database }) => filedAmong(database, bookIds, undefined, stretchOf(asked)));
  return { ...(await bookFeed(reader, title, { ...page, items: await getBooks(page.items) })), subtitle: description };
}

const fitsUrl = (name: string): boolean =>
  name.length <= LONGEST_NAME.characters && encodeURIComponent(name).length <= LONGEST_NAME.encoded;

function headings(reader: Reader, list: HeadingName, asked: Asked): Promise<Listed> {
  const { kind, label } = HEADINGS[list];
  const common = { title: reader.say(label), kind: 'navigation' } as const;
  const shown = (name: string): string => (kind === 'language' ? reader.languageName(name) : excerpt(name, 200));
  return answer(({ database }): Listed => {
    const { items, count } = filedHeadings(database, kind, stretchOf(asked));
    const pages = Math.ceil((count ?? 0) / PAGE);
    if (asked.offset === undefined && pages > MOST_UNGUIDED_PAGES) {
      const step = Math.ceil(pages / PAGE);
      const ways = guideNames(database, kind, step * PAGE).map((name, n) => {
        const from = shown(kind === 'author' ? readName(name).family || name : name);
        return way(reader, `${from} …`, 'navigation', list, { offset: n * step });
      });
      return { ...common, ways };
    }
    const ways = items
      .filter(({ name }) => fitsUrl(name))
      .map(({ name, count: n }) => ({
        ...way(reader, shown(name), 'acquisition', 'books', { [kind]: name }),
        summary: reader.say('bookCount', { n }),
        count: n,
      }));
    return { ...common, ways, count };
  });
}

function contentOf(reader: Reader, name: string, asked: Asked): Listed | Promise<Listed> {
  if (name === '') return root(reader);
  if (name === 'new' || name === 'books') return matches(reader, asked, name === 'new');
  if (name === 'shelf') return shelf(reader, asked);
  if (name === 'lists') return readingLists(reader, asked);
  if (name === 'list') return readingList(reader, asked);
  if (Object.hasOwn(HEADINGS, name)) return headings(reader, name as HeadingName, asked);
  throw notFound();
}

function pagingOf(count: number, page: number, urlOf: (offset: number) => string): Paging {
  const last = Math.max(0, Math.ceil(count / PAGE) - 1);
  const links = {
    ...(page > 0 && { first: urlOf(0), previous: urlOf(Math.min(page - 1, last)) }),
    ...(page < last && { next: urlOf(page + 1), last: urlOf(last) }),
  };
  return { page, size: PAGE, count, links };
}

export function searchOf(reader: Reader): Pick<Feed, 'site' | 'search'> {
  const [prefix, description] = [feedUrl(reader, 'books', { query: '' }), feedUrl(reader, 'search')];
  return { site: siteName(), search: { title: reader.say('search'), prefix, description } };
}

/** The feed of this name under a root, which itself has none. */
export async function feedOf(reader: Reader, name: string, asked: Asked): Promise<Feed> {
  const { count, behind, subtitle, ways = [], publications = [], ...content } = await contentOf(reader, name, asked);
  const times = [Date.now() - (Date.now() % STEADY), ...publications.map(({ updated }) => Date.parse(updated))];
  const urlOf = (offset: number): string => feedUrl(reader, name, { ...asked, offset });
  return {
    ...content,
    ...searchOf(reader),
    id: feedId(reader, name, { ...asked, offset: undefined }),
    self: feedUrl(reader, name, asked),
    start: feedUrl(reader, ''),
    subtitle: behind ? reader.say('behind') : subtitle,
    updated: timestamp(Math.max(...times)),
    paging: typeof count === 'number' ? pagingOf(count, asked.offset ?? 0, urlOf) : undefined,
    ways,
    publications,
  };
}
