import type { ListView } from '../../../shared/reading-lists/reading-list.ts';
import { type Draft, type Row, textDocument, textDraft } from '../../forms/draft.ts';

export interface NamedBook {
  id: string;
  title: string;
  authors?: string[];
}

/** What a ticked box holds. A conflict shows it as it is. */
export const TICKED = '✓';

/** A book that has been deleted, and has yet to leave the list, is left out. */
export function listDraft(list: ListView, books: NamedBook[]): Draft {
  const rows = new Map(books.map(({ id, title, authors }) => [id, { id, title, author: authors?.[0] ?? '' }]));
  return {
    ...textDraft(['title', 'description'], list),
    featured: list.featured ? TICKED : '',
    books: list.bookIds.flatMap((id) => rows.get(id) ?? []),
  };
}

export function listBody({ books, featured, ...texts }: Draft): object {
  return { ...textDocument(texts), featured: !!featured, bookIds: (books as Row[]).map(({ id }) => id) };
}
