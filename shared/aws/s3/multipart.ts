import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  ListMultipartUploadsCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { isNamed } from '../retry.ts';
import { at, objectSize, putObject, s3 } from './bucket.ts';

/** S3's minimum for every part but the last. */
export const PART_BYTES = 5 * 1024 * 1024;

export async function beginMultipart(key: string): Promise<string> {
  const { UploadId } = await s3().send(new CreateMultipartUploadCommand(at(key)));
  if (!UploadId) throw new Error('S3 gave no upload id');
  return UploadId;
}

/** Gives the part's ETag. */
export async function putPart(key: string, UploadId: string, PartNumber: number, Body: Buffer): Promise<string> {
  const { ETag } = await s3().send(new UploadPartCommand({ ...at(key), UploadId, PartNumber, Body }));
  if (!ETag) throw new Error('S3 gave no ETag');
  return ETag;
}

export async function completeMultipart(key: string, UploadId: string, etags: string[], size: number): Promise<void> {
  const Parts = etags.map((ETag, index) => ({ ETag, PartNumber: index + 1 }));
  try {
    await s3().send(new CompleteMultipartUploadCommand({ ...at(key), UploadId, MultipartUpload: { Parts } }));
  } catch (error) {
    // A repeat is answered with success by S3 and with NoSuchUpload by emulators.
    if (!isNamed(error, 'NoSuchUpload') || (await objectSize(key)) !== size) throw error;
  }
}

export async function abortMultipart(key: string, UploadId: string): Promise<void> {
  try {
    await s3().send(new AbortMultipartUploadCommand({ ...at(key), UploadId }));
  } catch (error) {
    if (!isNamed(error, 'NoSuchUpload')) throw error;
  }
}

/** Aborts every open upload of a key, including one whose id was lost with a reply. */
export async function abortMultiparts(key: string): Promise<void> {
  const { Uploads = [] } = await s3().send(new ListMultipartUploadsCommand({ Bucket: at(key).Bucket, Prefix: key }));
  for (const { Key, UploadId } of Uploads) {
    if (Key === key && UploadId) await abortMultipart(key, UploadId);
  }
}

/** Writes a stream of any length, holding one part in memory. Gives its size. */
export async function writeObject(key: string, chunks: AsyncIterable<Buffer>): Promise<number> {
  let uploadId: string | undefined;
  const etags: string[] = [];
  let held: Buffer[] = [];
  let [size, sent] = [0, 0];
  const flush = async (): Promise<void> => {
    uploadId ??= await beginMultipart(key);
    etags.push(await putPart(key, uploadId, etags.length + 1, Buffer.concat(held)));
    [held, sent] = [[], size];
  };
  try {
    for await (const chunk of chunks) {
      held.push(chunk);
      size += chunk.length;
      if (size - sent >= PART_BYTES) await flush();
    }
    if (uploadId && size > sent) await flush();
    await (uploadId ? completeMultipart(key, uploadId, etags, size) : putObject(key, Buffer.concat(held)));
    return size;
  } catch (error) {
    if (uploadId) await abortMultipart(key, uploadId);
    throw error;
  }
}
