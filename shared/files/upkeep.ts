import type { Key } from '../aws/dynamo.ts';
import { BOOK_CHORE, bookKey } from '../books/keys.ts';
import { choreKey } from '../tasks/keys.ts';
import { type Audit, compare, type Finding, holds, PENDING, type View, type Wanted } from '../upkeep/check/audit.ts';
import { type FileRecord, fileChanges, objectKey, withBook } from './file-records.ts';
import { ALL_FILES, contentIndexKey, FILE_CHORE, fileKey, filesOfContent } from './keys.ts';

/** Every row is a copy of the record, so a record can be had back while its bytes are there. */
async function recordInRows(view: View, id: string, seen: Key[]): Promise<FileRecord | undefined> {
  const rows = await view.items<FileRecord>(seen.filter(({ pk }) => pk.startsWith(ALL_FILES.pk)));
  const row = rows.find((one) => !!one);
  return row && (await view.objectSize(objectKey(id))) === row.size ? row : undefined;
}

export const auditFile: Audit = async (view, id, seen) => {
  const key = fileKey(id);
  const anchors = [key, choreKey(FILE_CHORE, id)];
  const [record, chore, index] = (await view.items([...anchors, contentIndexKey])) as [
    FileRecord?,
    object?,
    { done?: true }?,
  ];
  if (chore) return PENDING;
  let file = record ?? (await recordInRows(view, id, seen));
  if (!file) return { anchors, findings: await compare(view, id, [], seen) };

  const findings: Finding[] = [];
  const rests = file.bookId ? [bookKey(file.bookId), choreKey(BOOK_CHORE, file.bookId)] : [];
  const [book, bookChore] = await view.items(rests);
  if (bookChore && !book) return PENDING;
  const isOrphan = !!file.bookId && !book;
  if (isOrphan) file = withBook(file, undefined);
  if (isOrphan || !record)
    findings.push({
      damage: record ? 'file of no book' : 'missing file record',
      at: key,
      mend: { key, put: file },
      rests,
    });
  if ((await view.objectSize(objectKey(id))) !== file.size)
    findings.push({ damage: 'file whose bytes are missing or cut short', at: objectKey(id) });

  // The first release made no row under a file's content. The first import of an EPUB adds those.
  const optional = !index?.done && filesOfContent(file).pk;
  const rows = fileChanges(undefined, file)
    .slice(1)
    .map(
      ({ key: row, put }): Wanted => ({ key: row, put, accepts: (it) => (it ? holds(it, put) : row.pk === optional) }),
    );
  return { anchors, findings: [...findings, ...(await compare(view, id, rows, seen))] };
};
