import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { UnknownFile } from '../format.ts';
import { MOST_ROW_BYTES, unreadable } from '../reading/limits.ts';
import { type Found, scanRecords } from '../reading/scanning.ts';
import type { Source } from '../reading/source.ts';
import { askForCharset, likelyCharset, NO_EVIDENCE, weigh } from '../reading/text-encoding.ts';
import { parseRecord, recordScanner } from './iso2709.ts';
import { isHoldings, type Parsed } from './marc-record.ts';
import { hasEscapes, looksLikeMarc8, marc8Decoder } from './marc8.ts';
import type { Unparsed } from './records-to-books.ts';

// How the bytes of an ISO 2709 file become text, record by record.

const MARC_8 = 'marc-8';
const JUDGED_FROM = 8 * 1024 * 1024;
export const START = { offset: 0, line: 1 };
const HIGH = /[\x80-\xFF]/;

/** Leader/09 can lie, so the bytes decide: each record is UTF-8 if it can be, and else in the file's `legacy`, if known. */
export interface Syntax {
  legacy?: string;
}

const asItIs = (field: string): string => field;
const bytesOf = (raw: string): Buffer => Buffer.from(raw, 'latin1');

/** For text that is not UTF-8. */
function legacyOf(raw: string): string | string[] {
  const evidence = weigh(NO_EVIDENCE, raw);
  if (evidence.sequences > 2 * evidence.strays) return 'utf-8';
  return looksLikeMarc8(raw) ? MARC_8 : likelyCharset(evidence);
}

export async function judgeLegacy({ source, charset }: UnknownFile): Promise<{ legacy?: string; warnings?: string[] }> {
  if (charset && /^marc-?8$/i.test(charset)) return { legacy: MARC_8 };
  if (charset && !/^(utf-?8|us-ascii)$/i.test(charset)) {
    if (!iconv.encodingExists(charset)) throw unreadable(`The charset "${charset}" is unknown`);
    return { legacy: charset };
  }
  const records = (await source.read(0, JUDGED_FROM)).toString('latin1').split('\x1D');
  // A damaged record can have any bytes, and must not decide for the sound ones.
  const isSound = (raw: string): boolean => !('flaw' in parseRecord(`${raw.trimStart()}\x1D`, asItIs));
  const others = records.filter((raw) => HIGH.test(raw) && !isUtf8(bytesOf(raw)) && isSound(raw)).slice(0, 500);
  if (others.length === 0) return {};
  const plain = others.filter((raw) => !hasEscapes(raw));
  const legacy = 2 * plain.length < others.length ? MARC_8 : legacyOf(plain.join(' '));
  // A lone record shows too little of its file. It is guessed at alone, with a warning.
  if (legacy !== MARC_8 && others.length === 1 && records.length > 2) return {};
  if (Array.isArray(legacy)) throw askForCharset(legacy);
  if (legacy === MARC_8 || legacy === 'utf-8') return { legacy };
  const guess = `The records are neither UTF-8 nor MARC-8, and were read as ${legacy}; if their letters look wrong, name their encoding with charset=`;
  return { legacy, warnings: [guess] };
}

const fromUtf8 = (field: string): string => (HIGH.test(field) ? bytesOf(field).toString() : field);

export async function* unparsed(
  source: Source,
  { legacy }: Syntax,
  from: typeof START,
): AsyncGenerator<Found<Unparsed>> {
  let fromMarc8: ((field: string) => string) | undefined;
  for await (const { raw, line, next } of scanRecords(source, from, recordScanner, MOST_ROW_BYTES)) {
    const isSevenBit = !HIGH.test(raw);
    const isLegacy = isSevenBit ? raw.includes('\x1B') : !isUtf8(bytesOf(raw));
    const [charset = MARC_8] = !isLegacy ? ['utf-8'] : isSevenBit ? [] : [legacy ?? legacyOf(raw)].flat();
    if (charset === MARC_8) fromMarc8 ??= await marc8Decoder();
    const decode = charset === 'utf-8' ? (isSevenBit ? asItIs : fromUtf8) : charset === MARC_8 ? fromMarc8 : undefined;
    const parse = (): Parsed => {
      const parsed = parseRecord(raw, decode ?? ((field) => iconv.decode(bytesOf(field), charset)));
      if (decode || legacy || 'flaw' in parsed) return parsed;
      return { ...parsed, warnings: [...(parsed.warnings ?? []), `The record's text was taken for ${charset}`] };
    };
    yield { raw, line, next, value: { isHoldings: isHoldings(raw), parse } };
  }
}
