import { isDeepStrictEqual } from 'node:util';
import type { Key } from '../../aws/dynamo.ts';
import { auditChapters } from '../../chapters/upkeep.ts';
import type { Copy } from '../../copies/copy.ts';
import type { BarcodeClaim } from '../../copies/copy-store.ts';
import { barcodeKey, copiesOf, copyKey } from '../../copies/keys.ts';
import { COVER_SIZES, coverKey, coverObject } from '../../covers/keys.ts';
import { filesOfBook } from '../../files/keys.ts';
import { choreKey } from '../../tasks/keys.ts';
import {
  type Audit,
  compare,
  discard,
  type Finding,
  PENDING,
  type View,
  type Wanted,
} from '../../upkeep/check/audit.ts';
import { type Item, keyOf } from '../../upkeep/items.ts';
import { bookIn } from '../../upkeep/named-objects.ts';
import type { Book } from '../book.ts';
import type { BookItem } from '../book-items.ts';
import { BOOK_CHORE, bookKey, isbnKey } from '../keys.ts';
import type { ListState } from '../lists/catalog-state.ts';
import { stateKey } from '../lists/keys.ts';
import { briefIn, type Listing, listingChanges } from '../lists/listing-rows.ts';
import { summarize } from '../summary.ts';

interface Parts {
  wanted: Wanted[];
  findings: Finding[];
}

/** While a reindex runs, a book may have the lists from before it or after. */
function listsFor({ lists = [] }: BookItem, state: ListState | undefined): string[] {
  if (!state) return lists;
  const isComplete = state.ready.every((list) => lists.includes(list));
  return isComplete && (state.leftovers || lists.every((list) => state.written.includes(list))) ? lists : state.written;
}

/** A row that says nothing of its book, as the first release wrote some, is slower but not wrong. */
function saysTheSame(row: Item | undefined, put: Listing = {}): boolean {
  try {
    const said = row && briefIn(row as Listing);
    return !!row && (!said || isDeepStrictEqual(said, briefIn(put)));
  } catch {
    return false;
  }
}

async function auditIsbn(view: View, { id, isbn }: Book): Promise<Parts> {
  if (!isbn) return { wanted: [], findings: [] };
  const key = isbnKey(isbn);
  const [claim] = await view.items<{ id: string }>([key]);
  const rests = claim && claim.id !== id ? [bookKey(claim.id)] : [];
  const [rival] = await view.items<BookItem>(rests);
  if (bookIn(rival)?.isbn === isbn)
    return { wanted: [], findings: [{ damage: 'ISBN that another book has too', at: bookKey(id) }] };
  return { wanted: [{ key, put: { id }, accepts: (item) => item?.id === id, rests }], findings: [] };
}

async function auditBarcodes(view: View, copies: Copy[]): Promise<Parts> {
  const parts: Parts = { wanted: [], findings: [] };
  const coded = copies.flatMap(({ id, bookId, barcode }) => (barcode ? { id, bookId, barcode } : []));
  const claims = await view.items<BarcodeClaim>(coded.map(({ barcode }) => barcodeKey(barcode)));
  const taken = new Set<string>();
  for (const [n, { id, bookId, barcode }] of coded.entries()) {
    const claim = claims[n];
    const rests = claim && claim.id !== id ? [copyKey(claim.bookId, claim.id), bookKey(claim.bookId)] : [];
    const [rival, itsBook] = await view.items<Copy>(rests);
    if (taken.has(barcode) || (itsBook && rival?.barcode === barcode)) {
      parts.findings.push({ damage: 'barcode that another copy has too', at: copyKey(bookId, id) });
      continue;
    }
    taken.add(barcode);
    parts.wanted.push({ key: barcodeKey(barcode), put: { bookId, id }, rests });
  }
  return parts;
}

async function auditCover(view: View, { id, cover }: Book): Promise<Parts> {
  if (!cover) return { wanted: [], findings: [] };
  const findings: Finding[] = [];
  for (const at of COVER_SIZES.map((size) => coverObject(cover.id, size)))
    if (!(await view.objectSize(at))) findings.push({ damage: 'missing image of a cover', at: `${at} of book ${id}` });
  return { wanted: [{ key: coverKey(id, cover.id), put: {} }], findings };
}

/** What the book's own item says of its lists and of what depends on it. */
function auditMarks(key: Key, item: BookItem, lists: string[], copies: number, hasDependents: boolean): Finding[] {
  const set = {
    ...(lists !== item.lists && { lists }),
    ...((item.copies ?? 0) !== copies && { copies }),
    ...(hasDependents && !item.dependents && { dependents: true }),
  };
  const damage = 'copies' in set ? 'wrong count of copies' : 'wrong marks on a book';
  return Object.keys(set).length > 0 ? [{ damage, at: key, mend: { key, set } }] : [];
}

export const auditBook: Audit = async (view, id, seen) => {
  const key = bookKey(id);
  const anchors = [key, choreKey(BOOK_CHORE, id), stateKey];
  const [item, chore, state] = (await view.items(anchors)) as [BookItem?, object?, ListState?];
  if (chore) return PENDING;
  const book = bookIn(item);
  if (item && book?.id !== id) return { anchors, findings: [{ damage: 'book that cannot be read', at: key }] };
  const copies = await view.range<Copy>(copiesOf(id));
  const chapters = await auditChapters(view, id, !!book);
  if (!item || !book) {
    const orphans = copies.map((copy) => discard('copy of no book', keyOf('catalog', copy)));
    return { anchors, findings: [...orphans, ...chapters.findings, ...(await compare(view, id, [], seen))] };
  }

  const lists = listsFor(item, state);
  const rows = listingChanges(undefined, { summary: summarize(book), lists }).map(
    ({ key: row, put }): Wanted => ({ key: row, put, accepts: (stored) => saysTheSame(stored, put) }),
  );
  const parts = [
    chapters,
    await auditIsbn(view, book),
    await auditBarcodes(view, copies),
    await auditCover(view, book),
  ];
  const dependents = copies.length + chapters.wanted.length + (await view.range(filesOfBook(id))).length;
  const findings = [
    ...parts.flatMap((part) => part.findings),
    ...(await compare(view, id, [...rows, ...parts.flatMap((part) => part.wanted)], seen)),
    ...auditMarks(key, item, lists, copies.length, dependents > 0 || !!book.cover),
  ];
  return { anchors, findings };
};
