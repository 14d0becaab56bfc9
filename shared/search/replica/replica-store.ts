import { pipeline, type Transform } from 'node:stream';
import { constants, createZstdCompress, createZstdDecompress } from 'node:zlib';
import { deleteObjects, getObject, keysWithPrefix } from '../../aws/bucket.ts';
import { writeObject } from '../../aws/multipart.ts';
import { isNamed } from '../../aws/retry.ts';
import { transact, unchanged } from '../../aws/writes.ts';
import { isDatabaseError } from '../../database.ts';
import { newId, newRevision } from '../../ids.ts';
import { manifestKey, REPLICA_PREFIX } from './keys.ts';
import type { Manifest, Progress } from './manifest.ts';
import { currentLayout } from './manifest.ts';
import { Replica } from './replica.ts';

const RANGE_BYTES = 4 * 2 ** 20;
const RANGES_AHEAD = 4;
/** Zstandard, since a cold search waits for all of it to be unpacked, and gzip is slower at that. */
const PACKING = { chunkSize: 2 ** 20, params: { [constants.ZSTD_c_checksumFlag]: 1 } };
/** With room to unpack one piece while another is being written. */
const UNPACKING = { chunkSize: 4 * 2 ** 20, readableHighWaterMark: 8 * 2 ** 20 };

class Unreadable extends Error {}

type StoredObject = NonNullable<Manifest['object']>;

async function rangeOf({ key, bytes }: StoredObject, start: number): Promise<Buffer> {
  const end = Math.min(bytes, start + RANGE_BYTES);
  const range = await getObject(key, { start, end }).catch((error: unknown) =>
    isNamed(error, 'InvalidRange') ? undefined : Promise.reject(error),
  );
  if (range?.length !== end - start) throw new Unreadable();
  return range;
}

/** In ranges, since several come faster than one stream, and one that is cut off can be fetched again. */
async function* bytesOf(object: StoredObject): AsyncGenerator<Buffer> {
  const starts = Array.from({ length: Math.ceil(object.bytes / RANGE_BYTES) }, (_, n) => n * RANGE_BYTES);
  const pending: Promise<Buffer>[] = [];
  for (const start of starts) {
    const range = rangeOf(object, start);
    // It is awaited in its turn, which an earlier failure may forestall.
    range.catch(() => undefined);
    if (pending.push(range) === RANGES_AHEAD) yield await (pending.shift() as Promise<Buffer>);
  }
  for (const range of pending) yield await range;
}

/** A failure of either stream reaches whoever reads the second. */
const piped = (source: AsyncIterable<Buffer>, through: Transform): Transform => pipeline(source, through, () => {});

/** Gives nothing for an object that is missing, cut short, changed or of another layout. The frame's checksum tells. */
export async function loadReplica(object: StoredObject): Promise<Replica | undefined> {
  try {
    return await Replica.of(piped(bytesOf(object), createZstdDecompress(UNPACKING)));
  } catch (error) {
    const isDamage = error instanceof Unreadable || /^Z(STD)?_/.test((error as { code?: string }).code ?? '');
    if (isDamage || isDatabaseError(error)) return undefined;
    throw error;
  }
}

async function* withLease(chunks: AsyncIterable<Buffer>, keepLease: () => Promise<void>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    await keepLease();
    yield chunk;
  }
}

export async function uploadReplica(replica: Replica, keepLease: () => Promise<void>): Promise<StoredObject> {
  const key = REPLICA_PREFIX + newId();
  const packed = piped(withLease(replica.database.content(), keepLease), createZstdCompress(PACKING));
  return { key, bytes: await writeObject(key, packed) };
}

/**
 * Makes an object the replica, in place of `former`, and removes the others. Whoever stored one of those began from
 * `former` or before, and so can no longer succeed. That is why they are listed first.
 */
export async function publish(former: Manifest | undefined, next: Progress & Pick<Manifest, 'object'>): Promise<void> {
  const others = (await keysWithPrefix(REPLICA_PREFIX)).filter((key) => key !== next.object?.key);
  const put: Manifest = { ...next, rev: newRevision(), layout: currentLayout(), storedAt: Date.now() };
  await transact([{ key: manifestKey, put, expect: unchanged(former) }]);
  await deleteObjects(others);
}
