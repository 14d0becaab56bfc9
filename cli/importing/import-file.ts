import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import * as z from 'zod/mini';
import type { FileView } from '../../shared/files/file-records.ts';
import { typeByName } from '../../shared/files/file-types.ts';
import { FILENAME } from '../../shared/files/upload.ts';
import type { ImportReport } from '../../shared/import/import-report.ts';
import type { ApiClient } from '../api-client.ts';
import { CliError } from '../command.ts';
import { CHUNK_BYTES, fileIdentity, uploadFile } from '../file-transfer.ts';
import { saved } from '../saved-state.ts';
import { isFinal, runTask, type TaskState } from '../tasks.ts';

export type Imported = ImportReport & { url: string };

export async function importFile(client: ApiClient, path: string, options: URLSearchParams): Promise<Imported> {
  const query = new URLSearchParams(options);
  const identity = await fileIdentity(path);
  if (identity.size === 0) throw new CliError('The file is empty');
  const state = saved<TaskState & { fileId: string }>('import', client.url, identity, `${query}`);
  if (identity.size > CHUNK_BYTES && !state.value.fileId) {
    state.update({
      fileId: (await uploadFile(client, path, { contentType: typeByName(path) })).id,
    });
  }
  const { fileId } = state.value;
  const finish = async (): Promise<void> => {
    state.forget();
    // An EPUB stays with its book. A table has served its purpose.
    const file = fileId ? await client.send<FileView>('GET', `/files/${fileId}`).catch(() => undefined) : undefined;
    if (file && !file.data.bookId) await client.send('DELETE', `/files/${fileId}`);
  };
  try {
    if (fileId) query.set('fileId', fileId);
    else if (z.safeParse(FILENAME, basename(path)).success) query.set('filename', basename(path));
    const answer = await runTask<ImportReport>(
      client,
      state,
      `Importing ${basename(path)}`,
      `/imports?${query}`,
      fileId ? undefined : await readFile(path),
    );
    await finish();
    return { ...answer.data, url: client.url + client.pathOf(answer) };
  } catch (error) {
    if (isFinal(error)) await finish();
    throw error;
  }
}
