import { checkOwner } from '../../shared/accounts/denial.ts';
import type { Caller } from '../../shared/accounts/roles.ts';
import { found } from '../../shared/fault.ts';
import { type FileRecord, fileView, getFile } from '../../shared/files/file-records.ts';
import type { Document } from '../../shared/http/document.ts';
import { compact } from '../../shared/validation.ts';
import { bookPath } from '../books/documents.ts';

export const filePath = (id: string): string => `/v1/files/${id}`;

export function fileDocument(file: FileRecord, bookTitle?: string): Document {
  const self = filePath(file.id);
  const links = {
    self: { href: self },
    content: { href: `${self}/content` },
    ...(file.bookId && { book: { href: bookPath(file.bookId) } }),
  };
  return { name: 'file', data: compact({ ...fileView(file), bookTitle }), links: () => links };
}

/** Any reader may see a file that is attached to a book. */
export async function readableFile(caller: Caller, id: string): Promise<FileRecord> {
  const file = found(await getFile(id));
  if (!file.bookId) checkOwner(caller, file.ownerId);
  return file;
}
