import type { Contributor } from '../books/members.ts';

type Phrase =
  | 'allSeries'
  | 'authors'
  | 'behind'
  | 'bookCount'
  | 'byTitle'
  | 'corrected'
  | 'languages'
  | 'numberIn'
  | 'onlyWithFile'
  | 'partOf'
  | 'readingLists'
  | 'recent'
  | 'resultsFor'
  | 'search'
  | 'shelf'
  | 'subjects'
  | 'volume'
  | Contributor['role'];

export type Query = Record<string, string | number | undefined>;

/** Whom a feed is made for. */
export interface Reader {
  userId: string;
  /** What comes before `/v1`. */
  base: string;
  root: 'opds' | 'opds2';
  /** What every link carries on: a key that came in the URL, and a language that was asked for there. */
  carried: Query;
  locale: string;
  say: (phrase: Phrase, values?: Record<string, string | number>) => string;
  languageName: (tag: string) => string;
  yearText: (year: number) => string;
}

function urlWith(url: string, query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const pairs = given.map(([name, value]) => `${name}=${encodeURIComponent(`${value}`)}`);
  return pairs.length > 0 ? `${url}?${pairs.join('&')}` : url;
}

/** A key goes in the query, since the gateway's access log can record a path, but not a query. */
export const urlFor = ({ base, carried }: Reader, path: string, query: Query = {}): string =>
  urlWith(`${base}/v1/${path}`, { ...carried, ...query });

export const feedUrl = (reader: Reader, name: string, query: Query = {}): string =>
  urlFor(reader, name ? `${reader.root}/${name}` : reader.root, query);

export const feedId = (reader: Reader, name: string, query: Query = {}): string =>
  feedUrl({ ...reader, carried: {} }, name, query);
