import { inTasks, rowKey } from '../aws/keys.ts';
import { getItem, queryRows } from '../aws/reads.ts';
import { LostRace } from '../aws/retry.ts';
import type { Write } from '../aws/writes.ts';
import { transact, unchanged } from '../aws/writes.ts';
import { mapConcurrently } from '../concurrency.ts';
import type { FileRecord } from './file-records.ts';
import { ALL_FILES, fileKey, filesOfContent } from './keys.ts';

// Format 1 gave an attached file no row under its content. The first import of an EPUB adds those rows.

/** How far that has come. Losing it only repeats the work. */
export const contentIndexKey = rowKey(inTasks('contentindex'), 'progress');

export interface ContentIndex {
  after?: string;
  done?: true;
}

export const mayLackRow = (file: FileRecord, { pk }: { pk: string }, index: ContentIndex | undefined): boolean =>
  !index?.done && pk === filesOfContent(file).pk;

/**
 * Enters the next such files under their content. Gives `true` once there are no more,
 * which from then on costs one read.
 */
export async function indexFormerFiles(): Promise<boolean> {
  const progress = await getItem<ContentIndex>(contentIndexKey);
  if (progress?.done) return true;
  const { rows, next } = await queryRows<FileRecord>(ALL_FILES, 200, progress?.after);
  await mapConcurrently(
    rows.filter(({ bookId }) => bookId),
    8,
    async (file) => {
      const writes: Write[] = [
        { key: fileKey(file.id), expect: unchanged(file) },
        { key: rowKey(filesOfContent(file), file.id), put: file },
      ];
      // A file that has changed meanwhile was entered, or taken out, by its writer.
      await transact(writes).catch((error: unknown) => (error instanceof LostRace ? undefined : Promise.reject(error)));
    },
  );
  await transact([{ key: contentIndexKey, put: next === undefined ? { done: true } : { after: next } }]);
  return next === undefined;
}
