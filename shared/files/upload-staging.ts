import { isNamed, LostRace } from '../aws/retry.ts';
import { deleteObjects, putObject } from '../aws/s3/bucket.ts';
import { getObject } from '../aws/s3/get-object.ts';
import { abortMultipart, beginMultipart, PART_BYTES, putPart } from '../aws/s3/multipart.ts';
import { newRevision } from '../ids.ts';
import { attemptChore } from '../tasks/chores.ts';
import { objectKey } from './file-records.ts';
import { partKey } from './keys.ts';
import { type Staged, saveUpload, stagingPrefix, type Upload } from './upload.ts';

// No chunk that fits through Lambda is large enough to be an S3 part, so chunks are staged and then folded into parts.
//
// Sending a part number again replaces the part, so every request that folds part n must send the same bytes. They do:
// a part is everything staged at the moment when that first reaches 5 MiB, and no chunk is accepted until it is folded.
// Equal bytes also give equal ETags, as long as the bucket is encrypted with S3's own keys.

/** More staged objects than this are joined into one, which bounds the item's size and each request's work. */
const MOST_STAGED = 16;

const keyOf = (upload: Upload, { name }: Staged): string => stagingPrefix(upload.id) + name;

/** The object that this instance staged last. It is often part of the next fold, and never changes. */
let latest: { key: string; bytes: Buffer } | undefined;

/** Stores bytes under a name that no other request uses. They count only once the upload records them. */
export async function stage(upload: Upload, bytes: Buffer): Promise<Staged> {
  const staged = { name: `${upload.offset}-${newRevision()}`, size: bytes.length };
  await putObject(keyOf(upload, staged), bytes);
  return staged;
}

export function keepAtHand(upload: Upload, staged: Staged, bytes: Buffer): void {
  latest = { key: keyOf(upload, staged), bytes };
}

/** A failure leaves objects for the commit or a lifecycle rule to remove. */
function discard(upload: Upload, staged: Staged[]): Promise<void> {
  return attemptChore(() => deleteObjects(staged.map((one) => keyOf(upload, one))));
}

export async function readStaged(upload: Upload): Promise<Buffer> {
  const read = async (staged: Staged): Promise<Buffer> => {
    const key = keyOf(upload, staged);
    const bytes = key === latest?.key ? latest.bytes : await getObject(key);
    // Staged objects are deleted only after a later state of the upload is recorded.
    if (!bytes) throw new LostRace();
    return bytes;
  };
  return Buffer.concat(await Promise.all(upload.staged.map(read)));
}

async function withMultipart(upload: Upload): Promise<Upload & { multipartId: string }> {
  if (upload.multipartId) return { ...upload, multipartId: upload.multipartId };
  const multipartId = await beginMultipart(objectKey(upload.id));
  try {
    return { ...(await saveUpload(upload, { multipartId })), multipartId };
  } catch (error) {
    if (error instanceof LostRace) await abortMultipart(objectKey(upload.id), multipartId);
    throw error;
  }
}

/** Makes the next part of all that is staged. */
export async function foldPart(unfolded: Upload): Promise<Upload> {
  const upload = await withMultipart(unfolded);
  const parts = upload.parts + 1;
  const etag = await putPart(objectKey(upload.id), upload.multipartId, parts, await readStaged(upload)).catch(
    (error: unknown) => Promise.reject(isNamed(error, 'NoSuchUpload') ? new LostRace() : error),
  );
  const folded = await saveUpload(upload, { parts, staged: [] }, [
    { key: partKey(upload.id, parts), put: { etag, expiresAt: upload.expiresAt + 2 * 86_400 } },
  ]);
  await discard(upload, upload.staged);
  return folded;
}

/** Records a newly staged object, or removes it if the upload has certainly moved on without it. */
export async function recordStaged(upload: Upload, staged: Staged, record: () => Promise<Upload>): Promise<Upload> {
  try {
    return await record();
  } catch (error) {
    // After any other error the write may have been applied, and then the object is needed.
    if (error instanceof LostRace) await discard(upload, [staged]);
    throw error;
  }
}

async function join(upload: Upload): Promise<Upload> {
  const joined = await stage(upload, await readStaged(upload));
  const saved = await recordStaged(upload, joined, () => saveUpload(upload, { staged: [joined] }));
  await discard(upload, upload.staged);
  return saved;
}

/** Brings an upload to a state in which it may take another chunk. */
export async function makeRoom(upload: Upload): Promise<Upload> {
  if (upload.staged.reduce((total, { size }) => total + size, 0) >= PART_BYTES) return foldPart(upload);
  return upload.staged.length >= MOST_STAGED ? join(upload) : upload;
}
