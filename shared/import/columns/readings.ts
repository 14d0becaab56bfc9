import { excerpt } from '../../fault.ts';
import { SAMPLE_ROWS } from '../../formats/reading/limits.ts';
import { sample } from '../../formats/reading/scanning.ts';
import type { Source } from '../../formats/reading/source.ts';
import type { Encoding } from '../../formats/reading/text-encoding.ts';
import { replaceForbiddenCharacters } from '../../text/characters.ts';
import { compact, isRecord } from '../../validation.ts';
import { isBlank, textsOf } from '../cells/text-cell.ts';
import type { ImportOptions } from '../import-options.ts';
import type { Reading } from '../import-report.ts';
import type { RowOptions } from '../rows/row-reader.ts';
import { readRow } from '../rows/row-reader.ts';
import type { Column } from './columns.ts';
import { reportedAs } from './header-names.ts';
import type { Layout } from './layout.ts';
import { recordsOf, valuesOf } from './layout.ts';

const SAMPLES = 3;
/** So that the report still fits in its task's item. */
const MOST_SAMPLED_COLUMNS = 100;

const STAND_IN = { column: { name: '', field: 'title', rank: 0 }, value: 'x' } as const;
const ORDERS = { inverted: 'family name first', list: 'commas separate people', natural: 'given name first' };

function styleOf({ names, slashes, catalogued, keepsCommas, dayFirst }: Column): string | undefined {
  const habits = [
    names && ORDERS[names],
    slashes && 'slashes separate people',
    catalogued && "cataloguers' punctuation",
    keepsCommas && 'commas are part of a subject',
    dayFirst !== undefined && (dayFirst ? 'day first' : 'month first'),
  ];
  return habits.filter(Boolean).join('; ') || undefined;
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return value.map(shown).join(' | ');
  return isRecord(value) ? Object.values(compact(value)).map(shown).join(', ') : String(value);
}

/** What a cell gives when it is all that its row has. */
function readAlone(column: Column, value: unknown, options: RowOptions): string {
  const row = readRow(column.field === 'title' ? [{ column, value }] : [STAND_IN, { column, value }], {
    ...options,
    shelve: true,
  });
  const { title, locale: _locale, ...facts } = 'content' in row ? row.content : { title: undefined, locale: undefined };
  const members =
    'content' in row
      ? { ...(column.field === 'title' && { title }), ...facts, ...row.shelving, copies: row.copies }
      : {};
  const parts = Object.entries(compact(members)).map(([name, member]) => `${name}: ${shown(member)}`);
  return [...parts, ...row.problems.map(({ message }) => message)].join('; ');
}

export async function readingsOf(
  source: Source,
  layout: Layout,
  encoding: Encoding,
  options: ImportOptions,
): Promise<Reading[]> {
  const records = await sample(recordsOf(source, layout, layout.start), SAMPLE_ROWS);
  const rows = records.map(({ value }) => valuesOf(value(encoding), layout));
  return layout.columns.map((column, n) => {
    const values = rows.map((row) => row[n]).filter((value) => !isBlank(textsOf(value).join('')));
    const distinct = new Map(values.map((value) => [shown(value), value]));
    const samples = [...distinct].slice(0, n < MOST_SAMPLED_COLUMNS ? SAMPLES : 0).map(([text, value]) => ({
      cell: excerpt(replaceForbiddenCharacters(text, ' '), 60),
      read:
        (column.field && excerpt(readAlone(column, value, { ...options, languages: layout.languages }), 120)) ||
        undefined,
    }));
    return {
      column: column.name,
      field: column.field ? reportedAs(column.field) : null,
      style: styleOf(column),
      samples,
    };
  });
}
