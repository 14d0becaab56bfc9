import { readRows } from '../aws/reads.ts';
import type { StoredReceipt } from '../aws/receipts.ts';
import { receiptKey, receiptsOf } from '../tasks/keys.ts';
import type { Task } from '../tasks/task.ts';
import { compact } from '../validation.ts';
import type { ImportRequest } from './import-options.ts';
import { emptyReport, type ImportReport, isImported, type RowResult } from './import-report.ts';

/** More rows than a step has. */
const MOST_UNREPORTED = 200;

/** The rows of a step that was cut off are in no report. Each that wrote a book has a receipt. */
async function withUnreported(taskId: string, before: ImportReport): Promise<ImportReport> {
  const range = { ...receiptsOf(taskId), from: receiptKey(taskId, before.rows).sk };
  const report = { ...before };
  for (const { result } of (await readRows<StoredReceipt>(range, MOST_UNREPORTED)).rows) {
    const { verdict } = JSON.parse(result) as RowResult;
    // Its problem was never stored, and so cannot be counted among those that can be listed.
    if (verdict === 'rejected') continue;
    report[verdict] += 1;
    report.rows += 1;
  }
  return report;
}

/** What an import that has ended did: all of it or, if it failed or was cancelled, as far as it got. */
export async function reportOfTask(task: Task): Promise<ImportReport> {
  const { id, state, outcome, overtaken, checkpoint, reason } = task;
  const dryRun = (task.params as ImportRequest).dryRun || undefined;
  if (isImported(outcome)) return compact({ ...outcome.report, dryRun });
  const { report: reached = emptyReport() } = (checkpoint ?? {}) as { report?: ImportReport };
  const report = isImported(overtaken) ? overtaken.report : await withUnreported(id, reached);
  const ended: ImportReport['ended'] = { state: state === 'cancelled' ? state : 'failed', reason };
  return compact({ ...report, dryRun, ended: compact(ended) });
}
