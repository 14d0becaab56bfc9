import { createReadStream } from 'node:fs';
import { mkdir, open, readFile, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { objectSize, putObject } from '../../aws/s3/bucket.ts';
import { getObject } from '../../aws/s3/get-object.ts';
import { abortMultiparts, writeObject } from '../../aws/s3/multipart.ts';
import type { NamedObject } from '../named-objects.ts';
import type { StoredObject } from '../snapshot.ts';
import { hashOfFile, OWNER_ONLY, objectIn } from './folder.ts';

/** A call to S3 has 20 seconds, so a piece of this size needs a line of about 2 Mbit/s. */
const PIECE_BYTES = 5 * 2 ** 20;
const MOST_PARTS = 9000;

/**
 * Copies an object into the folder, going on from what is there, since no object ever changes. Gives nothing if the
 * bucket lacks it, or has other bytes than its item says.
 */
export async function download(
  folder: string,
  named: NamedObject,
  onBytes: (count: number) => void,
): Promise<StoredObject | undefined> {
  const { key } = named;
  const [path, size] = [objectIn(folder, key), await objectSize(key)];
  await mkdir(dirname(path), { recursive: true, mode: OWNER_ONLY.folder });
  await using target = await open(path, 'a', OWNER_ONLY.file);
  let [done, crc] = [0, 0];
  const count = (bytes: Buffer): void => {
    [done, crc] = [done + bytes.length, crc32(bytes, crc)];
    onBytes(bytes.length);
  };
  const hash = await hashOfFile(path, count);
  const wasBegun = done > 0;
  while (size !== undefined && done < size) {
    const bytes = await getObject(key, { start: done, end: Math.min(size, done + PIECE_BYTES) });
    if (!bytes) break;
    await target.appendFile(bytes);
    hash.update(bytes);
    count(bytes);
  }
  await target.sync();
  // Without a checksum, what an earlier run left cannot be trusted.
  if (done === size && (named.crc32 === undefined ? !wasBegun : crc === named.crc32))
    return { key, size, sha256: hash.digest('hex') };
  await target.close();
  await rm(path);
  return wasBegun ? download(folder, named, () => {}) : undefined;
}

/** An object that the bucket already has, from a run that was interrupted, is not sent again. */
export async function upload(
  folder: string,
  { key, size }: StoredObject,
  contentType: string | undefined,
  onBytes: (count: number) => void,
): Promise<void> {
  const path = objectIn(folder, key);
  if ((await objectSize(key)) === size) return onBytes(size);
  if (contentType || size <= PIECE_BYTES) {
    await putObject(key, await readFile(path), contentType);
    return onBytes(size);
  }
  async function* parts(): AsyncGenerator<Buffer> {
    const highWaterMark = Math.max(PIECE_BYTES, Math.ceil(size / MOST_PARTS));
    for await (const part of createReadStream(path, { highWaterMark })) {
      yield part;
      onBytes(part.length);
    }
  }
  await abortMultiparts(key);
  await writeObject(key, parts());
}
