import type { Format, RowShape } from '../format.ts';
import { MOST_ROW_BYTES } from '../reading/limits.ts';
import { scanRecords } from '../reading/scanning.ts';
import { decode } from '../reading/text-encoding.ts';
import { csvRows } from './csv-rows.ts';
import { delimitedScanner } from './delimited.ts';

const DELIMITERS = ['\t', ';', '|'];

export const format: Format<{ delimiter: string; shape?: RowShape }> = {
  contains: 'rows',

  async recognise(file) {
    const text = await file.asText();
    if (!text) return undefined;
    const { source, head, offset, isUtf8 } = text;
    // Excel's way for a file to name its own delimiter.
    const [hint = '', named] = /^"?sep=([^\r\n"])"?(?:\r\n?|\n)/i.exec(head) ?? [];
    const others = named ? [] : DELIMITERS.map((delimiter) => ({ delimiter }));
    const start = { offset: offset + hint.length, line: hint ? 2 : 1 };
    return { source, isUtf8, start, syntaxes: [{ delimiter: named ?? ',' }, ...others] };
  },

  withShape: (syntax, shape) => ({ ...syntax, shape }),

  async *records(source, { delimiter, shape }, from) {
    for await (const row of scanRecords(source, from, delimitedScanner(delimiter, shape), MOST_ROW_BYTES))
      yield {
        ...row,
        value: (encoding) => ({ cells: row.value.map((cell) => decode(cell, encoding)), width: shape?.width }),
      };
  },

  writer: {
    contentType: 'text/csv; charset=utf-8',
    nests: [],
    // The byte-order mark is what makes Excel read the file as UTF-8.
    header: (columns) => `\uFEFF${csvRows(columns, [], true)}`,
    record: (record, columns) => csvRows(columns, [record], false),
  },
};
