import { GetObjectCommand, HeadObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { create as contentDisposition } from 'content-disposition';
import { at, deleteObject, s3 } from '../aws/s3/bucket.ts';
import { transact } from '../aws/writes.ts';
import { addChore, attemptChore, removeChore } from '../tasks/chores.ts';
import { type FileRecord, fileAnnouncement, fileChanges, objectKey } from './file-records.ts';
import { FILE_CHORE } from './keys.ts';

/** Short, because a presigned URL dies with the session of the role that signed it anyway. */
const URL_SECONDS = 300;

/** A signature covers the method, and a client that follows the redirect of a HEAD sends a HEAD. */
export function downloadUrl(
  { id, filename, contentType }: FileRecord,
  method: string,
  fallback: string = filename.replace(/[^ -~]|[/\\%]/g, '_'),
): Promise<string> {
  const object = {
    ...at(objectKey(id)),
    ResponseContentType: contentType,
    // S3 takes only ASCII here; the full name travels percent-encoded in filename*.
    ResponseContentDisposition: contentDisposition(filename.replace(/[/\\\r\n\t]/g, '_'), { fallback }),
  };
  const options = { expiresIn: URL_SECONDS };
  if (method === 'HEAD') return getSignedUrl(s3(), new HeadObjectCommand(object), options);
  return getSignedUrl(s3(), new GetObjectCommand(object), options);
}

export async function finishFileChore(id: string): Promise<void> {
  await deleteObject(objectKey(id));
  await transact([removeChore(FILE_CHORE, id)]);
}

/** The record goes first, so that no file is ever listed without its content. */
export async function deleteFile(file: FileRecord): Promise<void> {
  await transact([...fileChanges(file, undefined), ...(await fileAnnouncement(file)), addChore(FILE_CHORE, file.id)]);
  await attemptChore(() => finishFileChore(file.id));
}
