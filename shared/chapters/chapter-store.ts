import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Key } from '../aws/dynamo.ts';
import { rowKey } from '../aws/keys.ts';
import { getTogether, queryRows, type Range, readRows, withPrefix } from '../aws/reads.ts';
import { LostRace, retryRaces } from '../aws/retry.ts';
import { transact, unchanged, type Write } from '../aws/writes.ts';
import { clearIfOrphaned, dependOn } from '../books/dependents.ts';
import { notFound } from '../fault.ts';
import { isId, newRevision } from '../ids.ts';
import { numberKey } from '../lists/page.ts';
import { timestamp } from '../time.ts';
import { type Chapter, type ChapterHead, LAST_POSITION } from './chapter.ts';
import { CHAPTER_ORDER_PREFIX, chapterOrderKey, chapterPartition, chapterPiecePrefix } from './keys.ts';

// A chapter's text is deflated and cut into pieces under the 400 KB item limit. All of them fit one transaction, so
// a chapter is replaced atomically, leaves no stray object behind, and is covered by the table's backups.
const PIECE_BYTES = 380 * 1024;

export interface Piece {
  rev: string;
  pieces: number;
  head?: ChapterHead;
  data: Uint8Array;
}

export interface StoredChapter {
  chapter: Chapter;
  rev: string;
  pieces: number;
}

const pieceKey = (bookId: string, id: string, n: number): Key =>
  rowKey(chapterPartition(bookId), chapterPiecePrefix(id) + n);
export const orderKey = (bookId: string, { position, id }: ChapterHead): Key =>
  chapterOrderKey(bookId, numberKey(position), id);

/** The heads of a book's chapters, in reading order. */
export function chapterOrder(bookId: string): Range {
  return { ...chapterPartition(bookId), ...withPrefix(CHAPTER_ORDER_PREFIX) };
}

export async function nextPosition(bookId: string): Promise<number> {
  const { rows } = await readRows<ChapterHead>({ ...chapterOrder(bookId), descending: true }, 1);
  return Math.min((rows[0]?.position ?? 0) + 1, LAST_POSITION);
}

export function getStoredChapter(bookId: string, id: string): Promise<StoredChapter | undefined> {
  return retryRaces(async () => {
    if (!isId(id)) return undefined;
    const { rows } = await readRows<Piece>({ ...chapterPartition(bookId), ...withPrefix(chapterPiecePrefix(id)) }, 10);
    const [first] = rows;
    if (!first?.head && !(await getTogether([pieceKey(bookId, id, 0)]))[0]) return undefined;
    // A Query can see half of a transaction.
    if (!first?.head || rows.length !== first.pieces || rows.some(({ rev }) => rev !== first.rev)) throw new LostRace();
    const content =
      first.head.bytes === undefined
        ? undefined
        : inflateRawSync(Buffer.concat(rows.map(({ data }) => data))).toString();
    return { chapter: { ...first.head, content }, rev: first.rev, pieces: first.pieces };
  });
}

function writesOf(bookId: string, { content, ...rest }: Chapter): Write[] {
  const head: ChapterHead = { ...rest, bytes: content === undefined ? undefined : Buffer.byteLength(content) };
  const packed = deflateRawSync(content ?? '');
  const [rev, pieces] = [newRevision(), Math.ceil(packed.length / PIECE_BYTES)];
  const texts = Array.from({ length: pieces }, (_, n): Write => {
    const put: Piece = {
      rev,
      pieces,
      head: n === 0 ? head : undefined,
      data: packed.subarray(n * PIECE_BYTES, (n + 1) * PIECE_BYTES),
    };
    return { key: pieceKey(bookId, head.id, n), put };
  });
  return [...texts, { key: orderKey(bookId, head), put: head }];
}

/** Creates, replaces or deletes a chapter. Throws `LostRace` if it is no longer as `before` has it. */
export async function commitChapter(
  bookId: string,
  before: StoredChapter | undefined,
  after: Chapter | undefined,
  also: Write[],
): Promise<void> {
  const puts = after ? writesOf(bookId, after) : [];
  const oldKeys = before
    ? [
        ...Array.from({ length: before.pieces }, (_, n) => pieceKey(bookId, before.chapter.id, n)),
        orderKey(bookId, before.chapter),
      ]
    : [];
  const removals = oldKeys
    .filter(({ sk }) => !puts.some(({ key }) => key.sk === sk))
    .map((key): Write => ({ key, remove: true }));
  // Either way the first write is to the first piece, which stands for the chapter.
  const writes = [...puts, ...removals].map((write, n) => (n === 0 ? { ...write, expect: unchanged(before) } : write));
  await transact([...also, dependOn(bookId, notFound, { chaptersAt: timestamp() }), ...writes]);
  if (after) await clearIfOrphaned(bookId);
}

export async function hasChapters(bookId: string): Promise<boolean> {
  return (await queryRows(chapterOrder(bookId), 1)).rows.length > 0;
}
