import { readRows } from '../aws/reads.ts';
import type { FileRecord } from './file-records.ts';
import { filesOfContent } from './keys.ts';

/** The books that have a file of this content. */
export async function booksWithContent(content: Pick<FileRecord, 'size' | 'crc32'>): Promise<string[]> {
  const { rows } = await readRows<FileRecord>(filesOfContent(content), 100);
  return rows.flatMap(({ bookId }) => bookId ?? []);
}
