import {
  CopyObjectCommand,
  DeleteObjectCommand,
  DeleteObjectsCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
} from '@aws-sdk/client-s3';
import { inGroupsOf } from '../../concurrency.ts';
import { busy } from '../../fault.ts';
import { environment } from '../../settings.ts';
import { boundToInvocations, clientOptions } from '../client-options.ts';
import { isNamed } from '../retry.ts';
import { ownEndpoint } from '../signed-calls.ts';

// The S3 client is large: a function that mostly reads DynamoDB imports this module on demand.

let client: S3Client | undefined;

export function s3(): S3Client {
  client ??= boundToInvocations(
    new S3Client({
      ...clientOptions(20),
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      // An endpoint of one's own rarely has a DNS name for each bucket.
      forcePathStyle: Boolean(ownEndpoint('s3')),
      // Waiting for "100 Continue" would add a round trip to every chunk.
      expectContinueHeader: false,
    }),
  );
  return client;
}

export function at(key: string): { Bucket: string; Key: string } {
  return { Bucket: environment('BUCKET'), Key: key };
}

export async function putObject(key: string, body: Buffer, contentType?: string): Promise<void> {
  await s3().send(new PutObjectCommand({ ...at(key), Body: body, ContentType: contentType }));
}

export async function copyObject(from: string, to: string): Promise<void> {
  await s3().send(new CopyObjectCommand({ ...at(to), CopySource: `${at(from).Bucket}/${from}` }));
}

export async function objectSize(key: string): Promise<number | undefined> {
  try {
    return (await s3().send(new HeadObjectCommand(at(key)))).ContentLength;
  } catch (error) {
    if (isNamed(error, 'NotFound')) return undefined;
    throw error;
  }
}

export async function deleteObject(key: string): Promise<void> {
  await s3().send(new DeleteObjectCommand(at(key)));
}

export async function deleteObjects(keys: readonly string[]): Promise<void> {
  for (const group of inGroupsOf(1000, keys)) {
    const Delete = { Objects: group.map((Key) => ({ Key })), Quiet: true };
    const { Errors = [] } = await s3().send(new DeleteObjectsCommand({ Bucket: environment('BUCKET'), Delete }));
    if (Errors.length > 0) throw busy();
  }
}

/** Up to a thousand of them. */
export async function keysWithPrefix(Prefix: string): Promise<string[]> {
  const { Contents = [] } = await s3().send(new ListObjectsV2Command({ Bucket: environment('BUCKET'), Prefix }));
  return Contents.flatMap((object) => object.Key ?? []);
}

/** All of them, a page at a time. */
export async function* objectsUnder(prefix: string): AsyncGenerator<{ key: string; size: number }[]> {
  let ContinuationToken: string | undefined;
  do {
    const page = await s3().send(
      new ListObjectsV2Command({ Bucket: environment('BUCKET'), Prefix: prefix, ContinuationToken }),
    );
    yield (page.Contents ?? []).flatMap(({ Key: key, Size: size = 0 }) => (key ? { key, size } : []));
    ContinuationToken = page.NextContinuationToken;
  } while (ContinuationToken);
}

export async function deletePrefix(prefix: string): Promise<void> {
  for await (const objects of objectsUnder(prefix)) await deleteObjects(objects.map(({ key }) => key));
}
