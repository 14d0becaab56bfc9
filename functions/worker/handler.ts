import type { SQSBatchResponse, SQSEvent } from 'aws-lambda';
import { asInvocation } from '../../shared/aws/invocation.ts';
import { redeliverIn } from '../../shared/aws/queue.ts';
import { bookWriteJob, bulkDeleteJob, bulkWriteJob } from '../../shared/books/book-jobs.ts';
import { registerBookLeftovers } from '../../shared/books/dependents.ts';
import { reindexJob } from '../../shared/books/lists/reindex-job.ts';
import { exportJob } from '../../shared/export/export-job.ts';
import { importJob } from '../../shared/import/import-job.ts';
import type { AnyJob, Step, StepResult } from '../../shared/tasks/job.ts';
import { runTask } from '../../shared/tasks/run-task.ts';
import { parseTaskMessage } from '../../shared/tasks/sweep-tasks.ts';
import { BOOK_LEFTOVERS } from '../rooms.ts';
import type { JobOutcome, TASK_TYPES } from '../tasks/outcomes.ts';

registerBookLeftovers(BOOK_LEFTOVERS);

const JOBS = {
  import: importJob,
  export: exportJob,
  'book-write': bookWriteJob,
  'bulk-write': bulkWriteJob,
  'bulk-delete': bulkDeleteJob,
  reindex: reindexJob,
  // Loaded on demand, with SQLite.
  'search-index': async (step: Step<object, object>) =>
    (await import('../../shared/search/replica/index-job.ts')).searchIndexJob(step),
} satisfies Record<(typeof TASK_TYPES)[number], (step: never) => Promise<StepResult<unknown, JobOutcome>>>;

// A task's type, parameters and checkpoint were stored by, or for, one of these jobs.
const jobFor = (type: string): AnyJob => JOBS[type as keyof typeof JOBS] as AnyJob;

export async function handler({ Records }: SQSEvent): Promise<SQSBatchResponse> {
  const batchItemFailures = [];
  for (const { messageId, body, receiptHandle, attributes } of Records) {
    try {
      const message = parseTaskMessage(body);
      if (!message) throw new Error('The message names no task');
      await asInvocation(() => runTask(message.taskId, jobFor));
    } catch {
      batchItemFailures.push({ itemIdentifier: messageId });
      // If this fails, the message comes back after the queue's own time-out instead.
      await redeliverIn(2 ** (Number(attributes.ApproximateReceiveCount) - 1), receiptHandle).catch(() => undefined);
    }
  }
  return { batchItemFailures };
}
