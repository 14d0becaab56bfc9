import type { Task } from '../tasks/task.ts';
import type { Progress } from './import-progress.ts';
import { isImported } from './import-report.ts';

// What earlier releases left of an import's task. How they read its rows is in matching/first-release.ts.

/**
 * A survey of format 1 has no tallies, and no sample of words, which makes its text Windows-1252 as it was then. Its
 * one kind of publication was EPUB, and one that it began goes on as it began, with a chapter for each document.
 */
export function upgradedProgress(stored: Progress): Progress {
  if (stored.phase === 'survey')
    return { ...stored, survey: { ...stored.survey, tallies: stored.survey.tallies ?? [] } };
  if (stored.phase === 'epub' && !stored.format) return { ...stored, format: 'epub', whole: !!stored.report };
  return stored;
}

/** An earlier release kept nothing of an import that did not finish, though it may have done much. */
export const hasReport = ({ type, outcome, checkpoint, overtaken, steps }: Task): boolean =>
  type === 'import' && !!outcome && (isImported(outcome) || !!checkpoint || !!overtaken || steps === 0);
