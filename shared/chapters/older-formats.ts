import { readRows } from '../aws/reads.ts';
import type { StoredBook } from '../books/book-items.ts';
import { ROW_BUDGET } from '../lists/budget.ts';
import type { ChapterHead } from './chapter.ts';
import { chapterOrder } from './chapter-store.ts';

/** When the book's chapters last changed, if it has any. Format 1 did not note that on the book, so only the chapters tell. */
export async function chaptersChangedAt({ book, dependents, chaptersAt }: StoredBook): Promise<string | undefined> {
  if (chaptersAt || !dependents) return chaptersAt;
  const { rows } = await readRows<ChapterHead>(chapterOrder(book.id), ROW_BUDGET);
  return rows
    .map(({ updatedAt }) => updatedAt)
    .sort()
    .at(-1);
}
