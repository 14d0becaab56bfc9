import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Fault } from '../../fault.ts';
import { guessCharset, isMultibyte } from './guess-charset.ts';
import { unreadable } from './limits.ts';

// The scanners work on "raw" strings that have one character for each byte, so that a place in one is a place in the
// file. Delimiters are ASCII in UTF-8 and in the code pages; cells are decoded once they are cut out.

/** UTF-8, or a code page that has a byte for each character. */
export type Encoding = string;

/** Counts over a whole file, from which its encoding is judged. */
export interface Evidence {
  sequences: number;
  strays: number;
  /** A sample of the words that are not UTF-8. */
  words?: string;
}

export const NO_EVIDENCE: Evidence = { sequences: 0, strays: 0 };

const HIGH = /[\x80-\xFF]/;
const SEQUENCE = /[\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3}/g;
// No encoding of ours has a byte under 0x40 in the middle of a character.
const WORD = /[@-\xFF]+/g;
const SAMPLE = 6000;
const LONGEST_WORD = 200;

/** Once the sample is full it takes only a word with a byte that it lacks, since that may be the one that decides. */
function withWords(sample: string, raw: string): string {
  let words = sample;
  for (const [whole] of raw.matchAll(WORD)) {
    if (!HIGH.test(whole) || isUtf8(Buffer.from(whole, 'latin1'))) continue;
    const word = whole.slice(0, LONGEST_WORD);
    const isNew =
      words.length < SAMPLE
        ? !words.includes(`${word} `)
        : word.match(/[\x80-\xFF]/g)?.some((byte) => !words.includes(byte));
    if (isNew) words += `${word} `;
  }
  return words;
}

export function weigh(evidence: Evidence, raw: string): Evidence {
  if (!HIGH.test(raw)) return evidence;
  const strays = raw.replace(SEQUENCE, '').match(/[\x80-\xFF]/g)?.length ?? 0;
  return {
    sequences: evidence.sequences + (raw.match(SEQUENCE)?.length ?? 0),
    strays: evidence.strays + strays,
    words: strays > 0 ? withWords(evidence.words ?? '', raw) : evidence.words,
  };
}

/** The encoding or, if it is a toss-up, the likeliest few. A few broken bytes do not make a UTF-8 file something else. */
export function likelyCharset({ sequences, strays, words }: Evidence): string | string[] {
  if (sequences >= strays) return 'utf-8';
  return words ? guessCharset(words) : 'windows-1252';
}

export function askForCharset(likeliest: string[]): Fault {
  const examples = likeliest.map((charset) => `charset=${charset}`).join(' or ');
  return unreadable(
    `The text is not UTF-8, and does not show its encoding; save it as UTF-8, or name it, as in ${examples}`,
  );
}

/** For a file that has been cut into records as it is, which is too late for an encoding of several bytes a character. */
export function judgeEncoding(evidence: Evidence): Encoding {
  const charset = likelyCharset(evidence);
  if (Array.isArray(charset)) throw askForCharset(charset);
  if (isMultibyte(charset)) throw askForCharset([charset]);
  return charset;
}

export function decode(raw: string, encoding: Encoding): string {
  if (!HIGH.test(raw)) return raw;
  const bytes = Buffer.from(raw, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  if (encoding !== 'utf-8') return iconv.decode(bytes, encoding);
  // In a UTF-8 file, a lone accented letter inside a word was pasted from an older one. Any other stray byte is damage.
  const pasted = /(?<=[A-Za-z])[\xC4-\xFF](?![\x80-\xBF])|[\xC4-\xFF](?=[a-z])/g;
  return Buffer.from(
    raw.replace(pasted, (letter) => Buffer.from(letter).toString('latin1')),
    'latin1',
  ).toString();
}

/** A whole document. Declarations are often wrong, so one counts only where the bytes are not UTF-8 and fit it. */
export function decodeDocument(bytes: Buffer): string {
  const marked = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  if (marked || isUtf8(bytes)) return new TextDecoder(marked).decode(bytes);
  const declared = /(?:<\?xml[^<>]{0,100}encoding|<meta[^<>]{0,200}charset)=["']?([\w-]+)/i.exec(
    bytes.toString('latin1', 0, 2000),
  )?.[1];
  const likely = likelyCharset(weigh(NO_EVIDENCE, bytes.toString('latin1', 0, 1024 * 1024)));
  // Latin-1 is what tools declare when they do not know, and any bytes fit it.
  const isTrusted =
    declared &&
    !/^(utf|iso-?8859-1$|latin-?1|us-ascii|(windows-|cp)1252)/i.test(declared) &&
    iconv.encodingExists(declared);
  const asDeclared = isTrusted ? iconv.decode(bytes, declared) : undefined;
  if (asDeclared && !asDeclared.includes('\uFFFD')) return asDeclared;
  if (typeof likely === 'string') return iconv.decode(bytes, likely);
  return asDeclared ?? iconv.decode(bytes, declared && !/^utf/i.test(declared) ? 'windows-1252' : 'utf-8');
}

export async function* toUtf8(chunks: AsyncIterable<Buffer>, charset: string): AsyncGenerator<Buffer> {
  if (!iconv.encodingExists(charset) || /^(base64|hex|binary)$/i.test(charset))
    throw unreadable(`The charset "${charset}" is unknown`);
  const decoder = iconv.getDecoder(charset);
  let held = '';
  for await (const chunk of chunks) {
    const text = held + decoder.write(chunk);
    // A chunk can end between the halves of a surrogate pair.
    held = /[\uD800-\uDBFF]$/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield Buffer.from(held ? text.slice(0, -1) : text);
  }
  yield Buffer.from(held + (decoder.end() ?? ''));
}
