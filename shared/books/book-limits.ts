import { type Fault, invalid } from '../fault.ts';
import { compact, pick } from '../validation.ts';
import type { BookContent } from './book.ts';
import { wordingOf } from './book.ts';
import { listedWords, searchedTexts } from './lists/search-words.ts';
import { FACTS, MOST_IN_LIST } from './members.ts';

export const MOST_BOOK_BYTES = 64 * 1024;
// Each word and each translation has a listing row, so these bound what a write costs.
const MOST_WORDS = 1500;
const MOST_TRANSLATIONS = 500;

function tooLong(field: string | undefined, message: string): Fault {
  return invalid({ resource: 'Book', field, code: 'field_too_long', message });
}

function checkSize(content: BookContent): void {
  const bytes = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));
  // Measured in a form that is the same in every language, so that whatever can be read can be put back.
  const translations = { ...content.translations, [content.locale]: wordingOf(content) };
  if (bytes({ ...pick(content, FACTS), translations }) <= MOST_BOOK_BYTES) return;
  const [largest] = Object.entries(compact(content)).sort(([, a], [, b]) => bytes(b) - bytes(a));
  throw tooLong(largest?.[0], 'A book holds at most 64 KB');
}

function checkTranslations(content: BookContent, stored: BookContent | undefined): void {
  const count = (book: BookContent | undefined): number => Object.keys(book?.translations ?? {}).length;
  if (count(content) > Math.max(MOST_TRANSLATIONS, count(stored)))
    throw tooLong('translations', `A book has at most ${MOST_TRANSLATIONS} translations`);
}

function checkWords(content: BookContent, stored: BookContent | undefined): void {
  const isOver = (texts: string[]): boolean => listedWords(texts).size > MOST_WORDS;
  const texts = searchedTexts(content);
  if (!isOver(texts)) return;
  const kept = stored ? searchedTexts(stored) : [];
  if (isOver(kept) && !isOver(texts.filter((text) => !kept.includes(text)))) return;
  const field =
    listedWords(content.authors ?? []).size > MOST_WORDS / 3 || !content.translations ? 'authors' : 'translations';
  throw tooLong(field, `A book's titles and authors have at most ${MOST_WORDS} different words`);
}

/** A book that was stored beyond a limit, before there was one, is held to it only in what the write changes. */
export function checkLimits(content: BookContent, stored?: BookContent): void {
  checkSize(content);

  if (Object.keys(content.custom ?? {}).length > MOST_IN_LIST)
    throw tooLong('custom', `A book has at most ${MOST_IN_LIST} custom members`);
  checkTranslations(content, stored);
  checkWords(content, stored);
}
