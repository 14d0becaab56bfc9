import { deflateRawSync } from 'node:zlib';
import type { Row } from '../aws/dynamo.ts';
import { withPrefix } from '../aws/reads.ts';
import { discard, type Finding, type View, type Wanted } from '../upkeep/check/audit.ts';
import { keyOf } from '../upkeep/items.ts';
import { orderKey, type Piece } from './chapter-store.ts';
import { CHAPTER_TEXT_PREFIX, chapterPartition } from './keys.ts';

/** The pieces of each chapter, in order. */
export const byChapter = (pieces: Row<Piece>[]): Row<Piece>[][] => [
  ...Map.groupBy(pieces, ({ sk }) => sk.slice(0, sk.lastIndexOf('#'))).values(),
];

export const textOfChapters = (bookId: string): ReturnType<typeof chapterPartition> => ({
  ...chapterPartition(bookId),
  ...withPrefix(CHAPTER_TEXT_PREFIX),
});

export async function auditChapters(
  view: View,
  bookId: string,
  hasBook: boolean,
): Promise<{ wanted: Wanted[]; findings: Finding[] }> {
  const [wanted, findings]: [Wanted[], Finding[]] = [[], []];
  const drop = (damage: string, pieces: Row<Piece>[]): unknown =>
    findings.push(...pieces.map((piece) => discard(damage, keyOf('catalog', piece))));
  for (const pieces of byChapter(await view.range<Piece>(textOfChapters(bookId)))) {
    const [first, ...rest] = pieces;
    if (!hasBook || !first?.head) {
      drop(hasBook ? 'stray piece of a chapter' : 'chapter of no book', pieces);
      continue;
    }
    const own = pieces.filter(({ rev }) => rev === first.rev);
    const isWhole = own.length === first.pieces;
    // Text with a piece missing cannot be inflated, and the chapter could be neither read nor replaced.
    const head = isWhole ? first.head : { ...first.head, bytes: undefined };
    const key = keyOf('catalog', first);
    const emptied = { key, put: { rev: first.rev, pieces: 1, head, data: deflateRawSync('') } };
    if (!isWhole) findings.push({ damage: 'chapter that has lost its text', at: key, mend: emptied, discards: true });
    drop(
      'stray piece of a chapter',
      rest.filter((piece) => !isWhole || !own.includes(piece)),
    );
    wanted.push({ key: orderKey(bookId, head), put: head });
  }
  return { wanted, findings };
}
