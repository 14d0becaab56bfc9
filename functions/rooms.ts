import type { BookLeftover } from '../shared/books/dependents.ts';
import { chapterLeftovers } from '../shared/chapters/leftovers.ts';
import { copyLeftovers } from '../shared/copies/copy-store.ts';
import { coverLeftovers } from '../shared/covers/leftovers.ts';
import { fileLeftovers } from '../shared/files/file-records.ts';

/** What is cleared away after a book, in this order. */
export const BOOK_LEFTOVERS: BookLeftover[] = [copyLeftovers, coverLeftovers, chapterLeftovers, fileLeftovers];
