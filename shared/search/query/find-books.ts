import type { Database } from '../../database.ts';
import { badParameter } from '../../fault.ts';
import { digestOf } from '../../ids.ts';
import type { Filters, Page, PageRequest } from '../../lists/page.ts';
import { mapPage } from '../../lists/page.ts';
import type { HeadingKind } from '../headings.ts';
import { headingKey } from '../headings.ts';
import { type Replica, titleKeyIn } from '../replica/replica.ts';
import { ranked, rowsInTiers, rowsToScore, SCORED, tiersOf } from './candidates.ts';
import type { Expression } from './expression.ts';
import { allOf, anywhere, countOf } from './expression.ts';
import type { Facets } from './facets.ts';
import { countsHaving, facetsOf } from './facets.ts';
import { filterExpressions } from './filters.ts';
import type { Interpretation } from './interpret.ts';
import { interpret } from './interpret.ts';
import type { Listing } from './ordered-page.ts';
import { fromNearerEnd, orderedPage } from './ordered-page.ts';
import type { TypedQuery } from './typed-query.ts';

export interface Question {
  query?: TypedQuery;
  filters: Filters;
  facets?: HeadingKind[];
  /** Adds a facet of how many of the matches have a file, or a cover. */
  countsHaving?: boolean;
  locale: string;
}

export interface Findings extends Page<string> {
  facets?: Facets;
  correction?: string;
}

/** Books without the key come last in both directions, and then go by title. */
function orderOfBooks(
  { sort, descending }: PageRequest,
  { filters, locale }: Question,
): Pick<Listing, 'position' | 'isPassing'> {
  const byTitle = `${titleKeyIn(locale)} || ' ' || id`;
  const first = (key: string): string => `coalesce('1' || ${key}, '${descending ? 0 : 2}') || ' ' || ${byTitle}`;
  const [series] = filters.series ?? [];
  if (sort === 'series' && series !== undefined) {
    const own = `series_keys ->> '$."${digestOf(headingKey('series', series))}"'`;
    return { position: first(`coalesce(${own}, series_key)`), isPassing: true };
  }
  const positions: Partial<Record<string, string>> = {
    author: first('author_key'),
    series: first('series_key'),
    year: first('(year + 110000)'),
    createdAt: 'id',
  };
  return { position: positions[sort] ?? byTitle };
}

function idsAt(database: Database, rows: number[]): string[] {
  const sql = 'SELECT books.id FROM json_each(?) CROSS JOIN books ON n = value';
  return database.all<{ id: string }>(sql, JSON.stringify(rows)).map(({ id }) => id);
}

/** The scored matches, and then the rest. A cursor here is only a number of places, since a score is no key. */
function relevantPage(
  database: Database,
  meaning: Interpretation,
  filters: Expression[],
  request: PageRequest,
): Page<string> {
  const { words, scorer } = meaning;
  const { limit, cursor, descending } = request;
  const best = filters.length > 0 ? ranked(database, rowsToScore(database, words, filters), scorer) : meaning.best;
  const count = best.length < SCORED ? best.length : countOf(database, allOf([anywhere(words), ...filters]));
  const skip = cursor ? Number(cursor.after) : request.skip;
  if (!Number.isSafeInteger(skip) || skip < 0) throw badParameter('cursor', 'is not a cursor from this API');

  const end = Math.min(count, skip + limit);
  const [from, to] = descending ? [count - end, count - skip] : [skip, end];
  const tiers = tiersOf(words, filters);
  const start = Math.max(from, SCORED);
  const rest = fromNearerEnd(count, start, to - start, (...stretch) => rowsInTiers(database, tiers, ...stretch));
  const rows = [...best.slice(from, Math.max(from, to)).map(({ n }) => n), ...rest];
  return {
    items: idsAt(database, descending ? rows.reverse() : rows),
    count,
    next: end < count ? { after: `${end}` } : undefined,
  };
}

/** The ids of a page of books. */
export function findBooks(replica: Replica, question: Question, request: PageRequest): Findings {
  const { database, books: size } = replica;
  const meaning = question.query && interpret(replica, question.query);
  const filters = filterExpressions(database, question.filters);
  const conditions = meaning ? [anywhere(meaning.words), ...filters] : filters;
  const expression = conditions.length > 0 ? allOf(conditions) : undefined;

  const sortedPage = (): Page<string> => {
    const matches = expression ? { rows: 'SELECT rowid FROM words(?)', value: expression } : undefined;
    const count = expression ? countOf(database, expression) : size;
    const listing: Listing = {
      table: 'books',
      size,
      matches,
      count,
      descending: request.descending,
      ...orderOfBooks(request, question),
    };
    return mapPage(orderedPage<{ id: string }>(database, listing, 'id', request), ({ id }) => id);
  };
  const facets = question.facets?.length ? facetsOf(database, question.facets, expression) : undefined;
  return {
    ...(meaning && request.sort === 'relevance' ? relevantPage(database, meaning, filters, request) : sortedPage()),
    facets: question.countsHaving ? { ...facets, has: countsHaving(database, conditions) } : facets,
    correction: meaning?.correction,
  };
}
