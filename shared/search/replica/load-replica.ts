import { PassThrough, pipeline, type Readable, type Transform } from 'node:stream';
import { createZstdDecompress } from 'node:zlib';
import { isNamed } from '../../aws/retry.ts';
import { getObject } from '../../aws/s3/get-object.ts';
import { isDatabaseError } from '../../database.ts';
import type { PackedReplica } from './manifest.ts';
import { Replica } from './replica.ts';

const RANGE_BYTES = 4 * 2 ** 20;
const RANGES_AHEAD = 4;
/** With room to unpack one piece while another is being written. */
const UNPACKING = { chunkSize: 4 * 2 ** 20, readableHighWaterMark: 8 * 2 ** 20 };

class Unreadable extends Error {}

async function rangeOf({ key, bytes }: PackedReplica, start: number): Promise<Buffer> {
  const end = Math.min(bytes, start + RANGE_BYTES);
  const range = await getObject(key, { start, end }).catch((error: unknown) =>
    isNamed(error, 'InvalidRange') ? undefined : Promise.reject(error),
  );
  if (range?.length !== end - start) throw new Unreadable();
  return range;
}

/** In ranges, since several come faster than one stream, and one that is cut off can be fetched again. */
async function* bytesOf(object: PackedReplica): AsyncGenerator<Buffer> {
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

/** A failure of either stream reaches the reader. The pieces come as they are: a stream of bytes would copy them into one. */
export const piped = (source: AsyncIterable<Buffer>, through: Transform): Readable =>
  pipeline(source, through, new PassThrough({ objectMode: true, highWaterMark: 2 }), () => {});

/** Gives nothing for an object that is missing, cut short, changed or of another layout. The frame's checksum tells. */
export async function loadReplica(object: PackedReplica): Promise<Replica | undefined> {
  try {
    return await Replica.of(piped(bytesOf(object), createZstdDecompress(UNPACKING)));
  } catch (error) {
    const isDamage = error instanceof Unreadable || /^Z(STD)?_/.test((error as { code?: string }).code ?? '');
    if (isDamage || isDatabaseError(error)) return undefined;
    throw error;
  }
}
