import { readRows } from '../aws/reads.ts';
import type { BookItem } from '../books/book-items.ts';
import { BOOK_CHORE, bookKey } from '../books/keys.ts';
import { auditDependence } from '../books/upkeep/audited-book.ts';
import { choreKey } from '../tasks/keys.ts';
import { type Audit, compare, PENDING, type Wanted } from '../upkeep/check/audit.ts';
import type { RoomUpkeep } from '../upkeep/room-upkeep.ts';
import { ALL_LISTS, LIST_CHORE, listKey, placeKey } from './keys.ts';
import { rowsOf } from './list-store.ts';
import { type ReadingList, withoutBooks } from './reading-list.ts';

const auditList: Audit = async (view, id, seen) => {
  const key = listKey(id);
  const anchors = [key, choreKey(LIST_CHORE, id)];
  const [list, chore] = await view.items<ReadingList>(anchors);
  if (chore) return PENDING;
  if (!list) return { anchors, findings: await compare(view, id, [], seen) };

  const books = await view.items<BookItem>(list.bookIds.map(bookKey));
  const gone = list.bookIds.filter((_, n) => !books[n]);
  const bookChores = await view.items(gone.map((bookId) => choreKey(BOOK_CHORE, bookId)));
  if (bookChores.some((one) => !!one)) return PENDING;

  const wanted: Wanted[] = rowsOf(id, list).filter(({ put }) => put);
  for (const bookId of list.bookIds)
    if (!gone.includes(bookId)) wanted.push({ key: placeKey(bookId, id), put: {}, dependsOn: [bookKey(bookId)] });
  const findings = await compare(view, id, wanted, seen);
  findings.push(...list.bookIds.flatMap((bookId, n) => auditDependence(bookId, books[n])));
  if (gone.length > 0)
    findings.push({
      damage: 'deleted book in a reading list',
      at: key,
      mend: { key, put: withoutBooks(list, gone) },
      discards: true,
    });
  return { anchors, findings };
};

async function refusal(): Promise<string | undefined> {
  return (await readRows(ALL_LISTS, 1)).rows.length > 0 ? 'The deployment has reading lists.' : undefined;
}

export const upkeepOf = (): RoomUpkeep => ({
  audits: { list: auditList },
  contents: (snapshot) => ({ lists: snapshot.countEach('list', listKey) }),
  restore: { refusal },
});
