import type { Key } from '../../aws/dynamo.ts';
import { choreKey } from '../../tasks/keys.ts';
import { type Audit, type Finding, PENDING, type View } from '../../upkeep/check/audit.ts';
import type { Book } from '../book.ts';
import type { BookItem } from '../book-items.ts';
import { BOOK_CHORE, bookKey } from '../keys.ts';

/** `undefined` for an item that is damaged beyond reading. */
export function bookIn(item: BookItem | undefined): Book | undefined {
  try {
    const book: Partial<Book> | undefined = item && JSON.parse(item.doc);
    return typeof book?.title === 'string' ? (book as Book) : undefined;
  } catch {
    return undefined;
  }
}

export interface AuditedBook {
  id: string;
  /** Absent if there is no such book. */
  stored?: { item: BookItem; book: Book };
}

/** A room's audit of what it keeps of a book. A book that has a chore, or cannot be read, is not judged. */
export function auditOfBook(judge: (view: View, book: AuditedBook, seen: Key[]) => Promise<Finding[]>): Audit {
  return async (view, id, seen) => {
    const key = bookKey(id);
    const anchors = [key, choreKey(BOOK_CHORE, id)];
    const [item, chore] = await view.items<BookItem>(anchors);
    if (chore) return PENDING;
    const book = bookIn(item);
    if (item && book?.id !== id) return { anchors, findings: [{ damage: 'book that cannot be read', at: key }] };
    return { anchors, findings: await judge(view, { id, stored: item && book && { item, book } }, seen) };
  };
}

/** For a room that has something of a book's: without the mark of `dependOn`, the book's deletion would leave it. */
export function auditDependence(id: string, item: BookItem | undefined): Finding[] {
  const key = bookKey(id);
  const unmarked = { damage: 'wrong marks on a book', at: key, mend: { key, set: { dependents: true } } };
  return item && !item.dependents ? [unmarked] : [];
}
