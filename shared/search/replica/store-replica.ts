import { constants, createZstdCompress } from 'node:zlib';
import { deleteObjects, keysWithPrefix } from '../../aws/s3/bucket.ts';
import { writeObject } from '../../aws/s3/multipart.ts';
import { transact, unchanged } from '../../aws/writes.ts';
import { newId, newRevision } from '../../ids.ts';
import { manifestKey, REPLICA_PREFIX } from './keys.ts';
import { piped } from './load-replica.ts';
import type { Manifest, PackedReplica, Progress } from './manifest.ts';
import { currentLayout } from './manifest.ts';
import type { Replica } from './replica.ts';

/** Zstandard, since a cold search waits for all of it to be unpacked, and gzip is slower at that. */
const PACKING = {
  chunkSize: 2 ** 20,
  params: {
    [constants.ZSTD_c_checksumFlag]: 1,
    // A small window and long matches unpack a fifth faster than the defaults. The level wins back the size.
    [constants.ZSTD_c_windowLog]: 19,
    [constants.ZSTD_c_minMatch]: 7,
    [constants.ZSTD_c_compressionLevel]: 6,
  },
};

async function* withLease(chunks: AsyncIterable<Buffer>, keepLease: () => Promise<void>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    await keepLease();
    yield chunk;
  }
}

export async function uploadReplica(replica: Replica, keepLease: () => Promise<void>): Promise<PackedReplica> {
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
