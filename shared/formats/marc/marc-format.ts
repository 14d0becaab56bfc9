import type { Format } from '../format.ts';
import { inMiB, MOST_TABLE_BYTES, overLimit } from '../reading/limits.ts';
import { judgeLegacy, START, type Syntax, unparsed } from './binary-records.ts';
import { RECORD_START, writeRecord } from './iso2709.ts';
import { recordsOfBook } from './record-of-book.ts';
import { booksIn, refuseUnimarc } from './records-to-books.ts';

export const format: Format<Syntax> = {
  contains: 'records',

  async recognise(file) {
    const { source, head } = file;
    // The first record may be the damaged one.
    if (!head.includes(0x1e) && head.toString('latin1', 0, 40).search(RECORD_START) === -1) return undefined;
    const start = (await source.read(0, 128 * 1024)).toString('latin1');
    if (start.search(RECORD_START) === -1 || !start.includes('\x1E')) return undefined;
    if (source.size > MOST_TABLE_BYTES) throw overLimit(`The file is larger than ${inMiB(MOST_TABLE_BYTES)}`);
    await refuseUnimarc(unparsed(source, { legacy: 'latin1' }, START));
    const { legacy, warnings } = await judgeLegacy(file);
    return { source, start: START, isUtf8: true, charset: legacy, syntaxes: [{ legacy }], warnings };
  },

  records: (source, syntax, from) => booksIn(unparsed(source, syntax, from), from),

  writer: {
    contentType: 'application/marc',
    extension: 'mrc',
    nests: ['copies'],
    header: () => '',
    record: (book) => recordsOfBook(book).map(writeRecord).join(''),
  },
};
