import type { FoundRecord, RecordContent } from '../format.ts';
import { SAMPLE_ROWS, unreadable } from '../reading/limits.ts';
import { type Found, type Place, sample } from '../reading/scanning.ts';
import type { Encoding } from '../reading/text-encoding.ts';
import { bookOfRecord } from './book-of-record.ts';
import { isHoldings, isUnimarc, type MarcRecord, type Parsed } from './marc-record.ts';
import { hasLinesInOrder, isOwnRecord, ownBook } from './own-record.ts';

// What the two forms of MARC have in common, once a record has been cut out.

export interface Unparsed {
  isHoldings: boolean;
  parse: (encoding: Encoding) => Parsed;
}

const UNIMARC = 'UNIMARC, with its title in 200, and not MARC 21';
const MOST_HOLDINGS = 1000;

export async function refuseUnimarc(records: AsyncIterable<Found<Unparsed>>): Promise<void> {
  const parsed = (await sample(records, SAMPLE_ROWS)).map(({ value }) => value.parse('windows-1252'));
  const sound = parsed.filter((one) => 'fields' in one);
  if (sound.some(isUnimarc) && !sound.some(({ fields }) => fields.some(({ tag }) => tag === '245')))
    throw unreadable(`The file is ${UNIMARC}; export it as MARC 21, or convert it first`);
}

const controlIn = ({ fields }: MarcRecord, tag: string): string | undefined =>
  fields.find((field) => field.tag === tag)?.head.trim();

function contentOf(number: number, [first, ...rest]: [Parsed, ...Parsed[]]): RecordContent {
  if ('flaw' in first) return { flaw: `Record ${number} is damaged: ${first.flaw}` };
  if (isUnimarc(first)) return { flaw: `Record ${number} is ${UNIMARC}` };
  if (first.leader[6] === 'z') return { flaw: `Record ${number} is an authority record, and not a book's` };
  if (isHoldings(first.leader)) return { flaw: `Record ${number} has holdings, but does not follow its book's record` };
  if (isOwnRecord(first) && rest.length === 0) {
    if (!hasLinesInOrder(first)) return { flaw: `Record ${number} is damaged: the lines in its 520 are out of order` };
    return { members: ownBook(first), warnings: first.warnings };
  }
  const id = controlIn(first, '001');
  const holdings = rest.filter((one): one is MarcRecord => 'fields' in one && (controlIn(one, '004') ?? id) === id);
  const content = bookOfRecord(first, holdings);
  if (holdings.length === rest.length) return content;
  const lost = `${rest.length - holdings.length} of the holdings records after it are damaged or another book's, and are left out`;
  return { ...content, warnings: [...(content.warnings ?? []), lost] };
}

/** A book for each record, with the holdings records that follow it. Its line is its number among all the records. */
export async function* booksIn(records: AsyncIterable<Found<Unparsed>>, from: Place): AsyncGenerator<FoundRecord> {
  let number = from.line;
  let group: [Found<Unparsed>, ...Found<Unparsed>[]] | undefined;
  const finished = (all: NonNullable<typeof group>): FoundRecord => {
    const [[first, ...rest], line] = [all, number];
    number += all.length;
    return {
      line,
      raw: rest.length > 0 ? all.map(({ raw }) => raw).join('') : first.raw,
      next: { offset: (rest.at(-1) ?? first).next.offset, line: number },
      value: (encoding) =>
        contentOf(line, [first.value.parse(encoding), ...rest.map(({ value }) => value.parse(encoding))]),
    };
  };
  for await (const record of records) {
    if (group && record.value.isHoldings && !group[0].value.isHoldings && group.length <= MOST_HOLDINGS) {
      group.push(record);
    } else {
      if (group) yield finished(group);
      group = [record];
    }
  }
  if (group) yield finished(group);
}
