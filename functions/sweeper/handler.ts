import type { Context } from 'aws-lambda';
import { asInvocation } from '../../shared/aws/invocation.ts';
import { NO_RECEIPT } from '../../shared/aws/receipts.ts';
import { finishBookChore } from '../../shared/books/book-chore.ts';
import { registerBookLeftovers } from '../../shared/books/dependents.ts';
import { BOOK_CHORE } from '../../shared/books/keys.ts';
import { readCatalogState } from '../../shared/books/lists/catalog-state.ts';
import { needsReindex } from '../../shared/books/lists/reindex-job.ts';
import { finishCoverChore, finishNewCoverChore } from '../../shared/covers/covers.ts';
import { COVER_CHORE, NEW_COVER_CHORE } from '../../shared/covers/keys.ts';
import { finishFileChore } from '../../shared/files/file-content.ts';
import { FILE_CHORE, UPLOAD_CHORE } from '../../shared/files/keys.ts';
import { finishUploadChore } from '../../shared/files/upload-commit.ts';
import { getManifest, needsIndexing } from '../../shared/search/replica/manifest.ts';
import { SHELF_CHORE } from '../../shared/shelves/keys.ts';
import { finishShelfChore } from '../../shared/shelves/leftovers.ts';
import type { Finisher } from '../../shared/tasks/chores.ts';
import { finishChores } from '../../shared/tasks/chores.ts';
import { startTask } from '../../shared/tasks/start-task.ts';
import { failDeadLetters, restartStalledTasks } from '../../shared/tasks/sweep-tasks.ts';
import { SYSTEM } from '../../shared/tasks/task.ts';
import { SECOND } from '../../shared/time.ts';
import { BOOK_LEFTOVERS } from '../rooms.ts';
import type { TASK_TYPES } from '../tasks/outcomes.ts';

registerBookLeftovers(BOOK_LEFTOVERS);

const FINISHERS: Record<string, Finisher> = {
  [BOOK_CHORE]: finishBookChore,
  [SHELF_CHORE]: finishShelfChore,
  [FILE_CHORE]: finishFileChore,
  [UPLOAD_CHORE]: finishUploadChore,
  [COVER_CHORE]: finishCoverChore,
  [NEW_COVER_CHORE]: finishNewCoverChore,
};

async function tendTasks(deadline: number, requestId: string): Promise<void> {
  const open = await restartStalledTasks(deadline);
  const state = await readCatalogState();
  const start = (type: (typeof TASK_TYPES)[number]): Promise<unknown> =>
    startTask({ type, owner: { id: SYSTEM, username: SYSTEM }, requestId, params: {} }, NO_RECEIPT);
  if (!open.has('reindex') && needsReindex(state.lists)) await start('reindex');
  if (!open.has('search-index') && (await needsIndexing(state, await getManifest()))) await start('search-index');
}

/** Runs every minute, and picks up whatever a crash, a lost message or a change of settings has left undone. */
export async function handler(_event: unknown, context: Context): Promise<void> {
  const deadline = Date.now() + context.getRemainingTimeInMillis() - 10 * SECOND;
  // Side by side, so that one failing does not starve the others.
  const results = await asInvocation(() =>
    Promise.allSettled([
      finishChores(FINISHERS, deadline),
      tendTasks(deadline, context.awsRequestId),
      failDeadLetters(deadline),
    ]),
  );
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
