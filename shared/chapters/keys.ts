import type { Key } from '../aws/dynamo.ts';
import { inCatalog, inTasks, rowKey } from '../aws/keys.ts';
import type { Range } from '../aws/reads.ts';

export const chapterPartition = (bookId: string): Range => inCatalog(`chapters#${bookId}`);
export const CHAPTER_ORDER_PREFIX = 'order#';
export const chapterOrderKey = (bookId: string, position: string, id: string): Key =>
  rowKey(chapterPartition(bookId), `${CHAPTER_ORDER_PREFIX}${position} ${id}`);
export const CHAPTER_TEXT_PREFIX = 'text#';
export const chapterPiecePrefix = (id: string): string => `${CHAPTER_TEXT_PREFIX}${id}#`;

export const lastChapterLockKey = (bookId: string): Key => rowKey(inTasks(`lastchapter#${bookId}`), 'lock');
