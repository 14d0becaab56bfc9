import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { chmod, mkdir, readdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { FORMAT_VERSION } from '../../aws/dynamo.ts';
import { Refusal } from '../refusal.ts';

// A backup is a folder: its items in an SQLite file, its objects as files, and a manifest that is written last. The
// manifest has the file's checksum, and the file has those of the objects.

const [MANIFEST, RECORDS] = ['backup.json', 'records.sqlite'];
export const OWNER_ONLY = { folder: 0o700, file: 0o600 };

const MANIFEST_SCHEMA = z.object({ format: z.int(), finishedAt: z.string(), sha256: z.string() });
export type Manifest = z.output<typeof MANIFEST_SCHEMA>;

export const recordsIn = (folder: string): string => join(folder, RECORDS);

/** A key is a path, so one that we could not have made is refused. */
export function objectIn(folder: string, key: string): string {
  if (!/^\w+(\/\w+)+(\.\w+)?$/.test(key)) throw new Refusal(`No object can have the key ${key}.`);
  return join(folder, ...key.split('/'));
}

const isMissing = (error: unknown): boolean => (error as { code?: string }).code === 'ENOENT';

export async function hashOfFile(path: string, onBytes?: (chunk: Buffer) => void): Promise<Hash> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) {
    hash.update(chunk);
    onBytes?.(chunk);
  }
  return hash;
}

/** Makes a folder ready for a new backup, or for one that was interrupted. */
export async function prepareFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true, mode: OWNER_ONLY.folder });
  const names = await readdir(folder);
  if (names.includes(MANIFEST)) throw new Refusal(`${folder} holds a finished backup. Name a new folder.`);
  if (names.length > 0 && !names.includes(RECORDS)) throw new Refusal(`${folder} is not empty. Name a new folder.`);
  await chmod(folder, OWNER_ONLY.folder);
  await writeFile(recordsIn(folder), '', { flag: 'a', mode: OWNER_ONLY.file });
}

export async function writeManifest(folder: string, finishedAt: string): Promise<void> {
  const sha256 = (await hashOfFile(recordsIn(folder))).digest('hex');
  const text = JSON.stringify({ format: FORMAT_VERSION, finishedAt, sha256 } satisfies Manifest, null, 2);
  const path = join(folder, MANIFEST);
  await writeFile(`${path}.part`, `${text}\n`, { mode: OWNER_ONLY.file, flush: true });
  await rename(`${path}.part`, path);
}

const damaged = (what: string): Refusal => new Refusal(`The backup is damaged: ${what}. Nothing was written.`);

/** Gives the manifest, if the records are the very ones that it was written for. */
export async function verifiedManifest(folder: string): Promise<Manifest> {
  const stored = await readFile(join(folder, MANIFEST), 'utf8')
    .then(JSON.parse)
    .catch((error: unknown) => {
      if (isMissing(error)) throw new Refusal(`${folder} holds no finished backup. Nothing was written.`);
      if (!(error instanceof SyntaxError)) throw error;
    });
  const { data: manifest } = MANIFEST_SCHEMA.safeParse(stored);
  if (!manifest) throw damaged(`${MANIFEST} cannot be read`);
  if (manifest.format > FORMAT_VERSION) throw new Refusal('The backup is from a later release. Nothing was written.');
  await verifyFile(recordsIn(folder), manifest.sha256);
  return manifest;
}

export async function verifyFile(path: string, sha256 = '', onBytes?: (chunk: Buffer) => void): Promise<void> {
  const hash = await hashOfFile(path, onBytes).catch((error: unknown) =>
    Promise.reject(isMissing(error) ? damaged(`${path} is missing`) : error),
  );
  if (hash.digest('hex') !== sha256) throw damaged(`${path} has changed`);
}
