import { retryRaces } from '../aws/retry.ts';
import { type Conditions, checkConditions, validatorOf } from '../conditions.ts';
import { conflict, found } from '../fault.ts';
import type { Writer } from '../rooms/writer.ts';
import { compact } from '../validation.ts';
import { type Book, type BookContent, contentOf, type Wording, withWording } from './book.ts';
import { getStoredBook } from './book-items.ts';
import { wordingIn } from './book-languages.ts';
import { checkLimits } from './book-limits.ts';
import { commitBook, nextVersion } from './writing/book-store.ts';

function rewrite(
  writer: Writer,
  id: string,
  change: (current: Book) => BookContent,
): Promise<{ before: Book; after: Book }> {
  return retryRaces(async () => {
    const stored = found(await getStoredBook(id));
    const content = compact(change(stored.book));
    checkLimits(content, stored.book);
    const after = nextVersion(stored.book, content);
    await commitBook(writer, id, stored, after, []);
    return { before: stored.book, after };
  });
}

export async function putTranslation(
  writer: Writer,
  id: string,
  tag: string,
  wordingFor: (current: Wording | undefined) => Wording,
  conditions: Conditions,
): Promise<{ book: Book; created: boolean }> {
  const { before, after } = await rewrite(writer, id, (book) => {
    checkConditions(conditions, wordingIn(book, tag) && validatorOf(book));
    const wording = wordingFor(wordingIn(book, tag));
    if (tag === book.locale) return withWording(contentOf(book), wording);
    return { ...contentOf(book), translations: { ...book.translations, [tag]: wording } };
  });
  return { book: after, created: !wordingIn(before, tag) };
}

export async function deleteTranslation(
  writer: Writer,
  id: string,
  tag: string,
  conditions: Conditions,
): Promise<void> {
  await rewrite(writer, id, (book) => {
    found(wordingIn(book, tag));
    checkConditions(conditions, validatorOf(book));
    if (tag === book.locale) {
      throw conflict("A book's own locale cannot be removed", {
        resource: 'Translation',
        field: 'locale',
        code: 'field_read_only',
      });
    }
    const { [tag]: _removed, ...rest } = book.translations ?? {};
    return { ...contentOf(book), translations: Object.keys(rest).length > 0 ? rest : undefined };
  });
}
