import { pick } from '../validation.ts';
import type { Book, Wording } from './book.ts';
import type { MemberName, MemberWith } from './members.ts';
import { FACTS, memberOf, WORDED } from './members.ts';

type Summarized = MemberWith<'summarized'>;

/** All that it takes to filter and sort a book. Listing rows carry it, so that lists need not fetch books. */
export interface Summary extends Pick<Book, 'id' | 'locale' | 'updatedAt' | Summarized> {
  translations?: Record<string, Pick<Wording, Summarized & keyof Wording>>;
}

const summarized = <Name extends MemberName>(names: Name[]): (Name & Summarized)[] =>
  names.filter((name): name is Name & Summarized => !!memberOf(name).summarized);

const WORDING = summarized(WORDED);
const SUMMARY = ['id', ...WORDING, 'locale', 'translations', ...summarized(FACTS), 'updatedAt'] as const;
/** Summaries that were stored under another layout may lack something. */
export const SUMMARY_LAYOUT = SUMMARY.join();

export function summarize(book: Book): Summary {
  const wordings = Object.entries(book.translations ?? {}).map(([tag, wording]) => [tag, pick(wording, WORDING)]);
  return pick({ ...book, translations: wordings.length > 0 ? Object.fromEntries(wordings) : undefined }, SUMMARY);
}
