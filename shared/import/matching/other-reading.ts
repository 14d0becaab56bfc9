import type { Book } from '../../books/book.ts';
import type { StoredBook } from '../../books/book-items.ts';
import type { Brief } from '../../books/lists/brief.ts';
import { digestOf } from '../../ids.ts';
import { linesOf } from '../cells/text-cell.ts';
import { wordsOf } from '../cells/vocabulary.ts';
import { MAPPED } from '../columns/columns.ts';
import type { BookRow } from '../rows/row-reader.ts';
import { conflicts, isSameEdition } from './same-book.ts';

// A file can be imported twice with its columns read in two ways, and must not then give its books twice.

/** The same for a record however its columns are read. The book that it makes keeps it. */
export function originOf({ record }: BookRow): string | undefined {
  return record && digestOf(JSON.stringify(record.map(({ value }) => value))).slice(0, 16);
}

const wordsIn = (value: unknown): string[] => linesOf(value).flatMap(wordsOf);

/** Gives a test of listing rows: whether some reading of the record could have given that book. */
export function couldGive({ record = [], content }: BookRow): (summary: Brief) => boolean {
  let written: Set<string> | undefined;
  return ({ authors = [], year, isbn }) => {
    if (isbn && content.isbn && isbn !== content.isbn) return false;
    written ??= new Set(record.flatMap(({ value }) => wordsIn(value)));
    const words = [...authors.flatMap(wordsOf), ...(year === undefined ? [] : [`${Math.abs(year)}`])];
    return words.every((word) => written?.has(word));
  };
}

/** For a book that keeps no origin, or that the row only added to: its authors are in a column that is now left out. */
function hasAuthorsUnread({ authors = [] }: Book, { record = [] }: BookRow): boolean {
  const names = authors.flatMap(wordsOf);
  const isThem = (words: string[]): boolean =>
    words.length <= 2 * names.length + 2 && names.every((word) => words.includes(word));
  return names.length > 0 && record.some(({ column, value }) => !column.field && isThem(wordsIn(value)));
}

/** For a book and a row of one title: whether the row is that book if its column of authors is read the other way. */
function isSameButForAuthors(book: Book, row: BookRow): boolean {
  const { content, record = [] } = row;
  if (!content.authors?.length) return hasAuthorsUnread(book, row) && !conflicts(book, content);
  const isMapped = record.some(({ column }) => column.field === 'authors' && column.rank === MAPPED);
  return isMapped && isSameEdition(book, { ...content, authors: undefined });
}

export function madeFrom(row: BookRow, books: StoredBook[]): StoredBook[] {
  const origin = books.length > 0 && originOf(row);
  return books.filter((stored) => origin && stored.origin === origin);
}

export const ofOtherReading = (row: BookRow, books: StoredBook[]): StoredBook[] =>
  books.filter(({ book }) => isSameButForAuthors(book, row));
