import { negotiateLanguage } from '../../shared/books/book-languages.ts';
import { MOST_BOOK_BYTES } from '../../shared/books/book-limits.ts';
import { normalizeIsbn } from '../../shared/books/isbn.ts';
import { TERMS } from '../../shared/books/lists/terms.ts';
import { identifierText, MEMBERS, MOST_PAGES, MOST_YEARS, SCHEME_PATTERN } from '../../shared/books/members.ts';
import type { Kind } from '../../shared/http/document.ts';
import { asFilter, custom, instant, textual, wholeNumber } from '../../shared/http/parameters.ts';
import type { Input } from '../../shared/http/route.ts';
import { settings } from '../../shared/settings.ts';
import { canonicalTag } from '../../shared/text/language.ts';

function parseIdentifier(text: string): string | undefined {
  const [, scheme = '', given = ''] = /^([^:]+):(.{1,600})$/s.exec(text) ?? [];
  const value = scheme.toLowerCase() === 'isbn' ? normalizeIsbn(given) : given;
  return SCHEME_PATTERN.test(scheme) && value ? identifierText({ scheme, value }) : undefined;
}

export const BOOK_FILTERS = {
  q: {
    ...textual('Words that all occur in a title or an author; the last may be a prefix of 3 letters or more', 500),
    blankIsAbsent: true as const,
  },
  ...Object.fromEntries(TERMS.map(({ name, description }) => [name, textual(description, MOST_BOOK_BYTES)])),
  identifier: custom(MEMBERS.identifiers.filter.description, 'a scheme, a colon and a value', parseIdentifier),
  year: asFilter(wholeNumber('The year', -MOST_YEARS, MOST_YEARS)),
  pages: asFilter(wholeNumber('The number of pages', 0, MOST_PAGES)),
  isbn: custom('An ISBN-10 or ISBN-13', 'a valid ISBN', normalizeIsbn),
  language: custom('The language of the text; en also matches en-US', 'a language tag', canonicalTag),
  since: instant('Changed at or after this time'),
  until: instant('Changed before this time'),
};

/** What every collection of books has in common. */
export const BOOK_LISTING = {
  sorts: ['id', 'title', 'author', 'year', 'pages', 'createdAt', 'updatedAt'],
  sortAliases: { name: 'title' },
  filters: BOOK_FILTERS,
  languages: true,
  language: ({ languages }: Pick<Input, 'languages'>): string => negotiateLanguage(languages, settings().locales),
} as const;

export const AUTHOR_KIND: Kind = { name: 'author', plural: 'authors', schema: 'Author', members: ['name'] };

export const AUTHOR_LISTING = {
  kind: AUTHOR_KIND,
  sorts: ['position', 'name'],
  filters: { name: textual('The whole name') },
};
