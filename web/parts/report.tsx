import type { VNode } from 'preact';
import type { ImportReport, Problem } from '../../shared/import/import-report.ts';
import { withoutOptions } from './advice.ts';
import { Empty } from './states.tsx';
import { Table } from './table.tsx';
import { urlOf, useView } from './view.ts';

const COUNTS = ['rows', 'created', 'updated', 'unchanged', 'rejected', 'warnings'] as const;

export function Tally({ report }: { report: ImportReport }): VNode {
  const { say, language } = useView();
  return (
    <dl class="tally">
      {COUNTS.map((name) => (
        <div class={report[name] > 0 ? `some-${name}` : undefined}>
          <dt>{say(name)}</dt>
          <dd>{report[name].toLocaleString(language)}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Green only if every row was used. */
export function Verdict({ report: { rows, rejected, dryRun, ended } }: { report: ImportReport }): VNode {
  const { say } = useView();
  const isFutile = rows > 0 && rejected >= rows;
  const outcome = dryRun ? 'checked' : rejected > 0 ? 'importedSome' : 'imported';
  const phrase = ended
    ? dryRun
      ? 'checkUnfinished'
      : (`import.${ended.state}` as const)
    : isFutile
      ? 'allRejected'
      : outcome;
  return (
    <p class={`notice ${ended || isFutile ? 'bad' : rejected > 0 ? '' : 'good'}`}>
      {say(phrase)} {ended?.reason && <span lang="en">{withoutOptions(ended.reason)}</span>}
    </p>
  );
}

export function ProblemTable({ problems }: { problems: Problem[] }): VNode {
  const { say } = useView();
  if (problems.length === 0) return <Empty>{say('noProblems')}</Empty>;
  const rows = problems.map(({ line, field = '', message, severity }, key) => ({
    key,
    cells: [
      line,
      say.maybe(field) ?? field,
      <>
        {severity === 'error' && <span class="badge bad">{say('rejected')}</span>}{' '}
        <span lang="en">{withoutOptions(message)}</span>
      </>,
    ],
  }));
  return <Table label={say('problems')} columns={[say('line'), say('field'), say('problems')]} rows={rows} />;
}

const SHOWN = 10;

export function Problems({ id, report }: { id: string; report: ImportReport }): VNode {
  const view = useView();
  // Rejected rows come first, and columns that were left out, of which there can be dozens, last.
  const rank = ({ severity, code }: Problem): number => (severity === 'error' ? 0 : code === 'field_unknown' ? 2 : 1);
  return (
    <div class="problems">
      <ProblemTable problems={report.problems.toSorted((a, b) => rank(a) - rank(b)).slice(0, SHOWN)} />
      {report.problems.length > SHOWN && (
        <p>
          <a href={urlOf(view, `/imports/${id}/problems`)} target="_blank" rel="noopener">
            {view.say('allProblems')}
          </a>
        </p>
      )}
    </div>
  );
}
