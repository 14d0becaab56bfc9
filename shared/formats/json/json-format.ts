import { isRecord } from '../../validation.ts';
import type { Format, RecordContent } from '../format.ts';
import { MOST_JSON_RECORD_BYTES, SAMPLE_ROWS, unreadable } from '../reading/limits.ts';
import { sample, scanLine, scanRecords } from '../reading/scanning.ts';
import { decode } from '../reading/text-encoding.ts';
import type { JsonShape } from './json-records.ts';
import { endOfString, jsonScanner, jsonShapeOf } from './json-records.ts';

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** Python and pandas write NaN for "no value", and hands leave a comma at the end. Strings are passed over whole. */
function mended(json: string): string {
  const marks = /"|-?\b(?:NaN|Infinity)\b|,(?=\s{0,100}[\]}])/g;
  let [text, at] = ['', 0];
  for (let mark = marks.exec(json); mark; mark = marks.exec(json)) {
    if (mark[0] === '"') marks.lastIndex = endOfString(json, mark.index) ?? json.length;
    else [text, at] = [text + json.slice(at, mark.index) + (mark[0] === ',' ? '' : 'null'), marks.lastIndex];
  }
  return text + json.slice(at);
}

function contentOfJson(raw: string): RecordContent {
  // Files joined end to end have a byte-order mark in the middle, and lines cut from an array keep their commas.
  const json = raw
    .replace(/^\uFEFF/, '')
    .trimEnd()
    .replace(/,$/, '');
  const record = parsed(json) ?? parsed(mended(json));
  if (record === undefined) return { flaw: 'The record is not valid JSON' };
  return isRecord(record) ? { members: record } : { flaw: 'The record is not an object' };
}

export const format: Format<{ shape: JsonShape }> = {
  contains: 'records',

  async recognise(file) {
    const text = await file.asText();
    const json = text && jsonShapeOf(text.head);
    if (!json) return undefined;
    const { source, head, offset, isUtf8 } = text;
    const syntax = { shape: json.shape };
    const start = { offset: offset + json.offset, line: head.slice(0, json.offset).split(/\r\n?|\n/).length };
    const first = await sample(format.records(source, syntax, start), SAMPLE_ROWS);
    if (first.length > 0 && first.every(({ value }) => 'flaw' in value('windows-1252')))
      throw unreadable('The file is not valid JSON, or its records are not objects');
    return { source, isUtf8, start, syntaxes: [syntax] };
  },

  async *records(source, { shape }, from) {
    const scanner = shape === 'lines' ? scanLine : jsonScanner(shape);
    for await (const record of scanRecords(source, from, scanner, MOST_JSON_RECORD_BYTES))
      yield { ...record, value: (encoding) => contentOfJson(decode(record.value, encoding)) };
  },

  writer: {
    contentType: 'application/jsonl',
    nests: ['copies', 'chapters'],
    header: () => '',
    record: (record) => `${JSON.stringify(record)}\n`,
  },
};
