import { Parser } from 'htmlparser2';
import iconv from 'iconv-lite';
import type { Recognised, UnknownFile } from '../format.ts';
import { isMultibyte } from './guess-charset.ts';
import { inMiB, MOST_CONVERTED_BYTES, MOST_TABLE_BYTES, overLimit, unreadable } from './limits.ts';
import { localName } from './markup.ts';
import type { Found, Place, Scanner } from './scanning.ts';
import { scanRecords } from './scanning.ts';
import { charsetShown } from './sniff.ts';
import { chunksOf, type Source } from './source.ts';
import { toUtf8 } from './text-encoding.ts';

// A long XML file of records, each of which is cut out and parsed alone. So reading can resume at any of them, and damage
// ends with its own. The DOCTYPE is passed over unread: no DTD is fetched, and no entity that it declares is expanded.

const HEAD_BYTES = 64 * 1024;
const MOST_RECORD_BYTES = 16 * 1024 * 1024;
const MOST_DEPTH = 100;

export interface XmlHead {
  /** Its first 64 KB, from the root element on. */
  text: string;
  /** With its prefix. */
  root: string;
  /** What the file or the user says that it is in, unless that is UTF-8, which is said of anything. */
  charset?: string;
  declaresEntities: boolean;
}

function charsetOf({ head, charset }: UnknownFile): string | undefined {
  const declared = /^\s*<\?xml[^<>]{0,100}encoding=["']([\w-]+)/.exec(head.toString('latin1'))?.[1];
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  const claims = [charset, declared].filter((name) => name && !/^(utf|(us-)?ascii)/i.test(name));
  const name = (charsetShown(head) ?? claims[0])?.toLowerCase();
  return name?.replace(/^(iso-?8859-1|latin-?1)$/, 'windows-1252');
}

/** Comments and declared entities are blanked, since they may hold what looks like an element. */
function rootIn(whole: string): { masked: string; root: RegExpExecArray | null } {
  const masked = whole.replace(/<!--.*?(-->|$)|<!ENTITY[^"'>]*(?:"[^"]*"|'[^']*'|)/gs, (part) =>
    ' '.repeat(part.length),
  );
  return { masked, root: /<([A-Za-z_][\w.:-]*)/.exec(masked) };
}

export async function xmlHeadOf(file: UnknownFile): Promise<XmlHead | undefined> {
  const charset = charsetOf(file);
  const readAs = charset && iconv.encodingExists(charset) ? charset : 'utf-8';
  if (!/^\s*</.test(iconv.decode(file.head, readAs))) return undefined;
  const whole = iconv.decode(await file.source.read(0, HEAD_BYTES), readAs);
  const { masked, root } = rootIn(whole);
  if (!root?.[1]) return undefined;
  const declaresEntities = whole.slice(0, root.index).includes('<!ENTITY');
  return { text: masked.slice(root.index), root: root[1], charset, declaresEntities };
}

/** What a format keeps of such a file: the code page that its records are in, if it says so. */
export interface XmlSyntax {
  charset?: string;
}

/** For a file that its head has shown to be of a format. Text of several bytes a character is converted to UTF-8. */
export async function recognisedXml<Syntax extends object>(
  file: UnknownFile,
  { root, charset, declaresEntities }: XmlHead,
  syntax: Syntax,
): Promise<Recognised<Syntax & XmlSyntax>> {
  if (charset && !iconv.encodingExists(charset)) throw unreadable(`The charset "${charset}" is unknown`);
  const isWide = charset && (/^(utf-(16|32)|gb|big5|euc|shift|sjis)/.test(charset) || isMultibyte(charset));
  const limit = isWide ? MOST_CONVERTED_BYTES : MOST_TABLE_BYTES;
  if (file.source.size > limit) throw overLimit(`The file is larger than ${inMiB(limit)}`);
  const source = isWide ? await file.store(toUtf8(chunksOf(file.source), charset)) : file.source;
  const end = (await source.read(Math.max(0, source.size - 4096), source.size)).toString('latin1');
  const isWhole = end.includes(`</${root}`) || (/\/>\s*$/.test(end) && end.includes(`<${root}`));
  const warnings = [
    ...(isWhole ? [] : [`The file does not end in </${root}>, so it has been cut short, and may lack records`]),
    ...(declaresEntities ? ['The file declares entities of its own; they are not expanded, and stay as written'] : []),
  ];
  const syntaxes: [Syntax & XmlSyntax] = [{ ...syntax, charset: isWide ? 'utf-8' : charset }];
  const offset = rootIn((await source.read(0, 2 * HEAD_BYTES)).toString('latin1')).root?.index ?? 0;
  return { source, syntaxes, start: { offset, line: 1 }, isUtf8: !!charset, charset, warnings };
}

interface Cut {
  xml: string;
  /** Whether it has both its tags. */
  isWhole: boolean;
}

/** What ends a comment or a CDATA section, as the first group, or else opens another of its kind. */
const ENDS: Partial<Record<string, RegExp>> = { '<!--': /(-->)|<!--(?!-?>)/g, '<![CDATA[': /(\]\]>)|<!\[CDATA\[/g };

function elementScanner(name: string): Scanner<Cut> {
  const marks = new RegExp(`<!--|<!\\[CDATA\\[|<(/?)(?:[\\w.-]{1,40}:)?${name}(?:\\s[^<>]{0,2000})?(/?)>`, 'g');
  return (text, at, final) => {
    let start: number | undefined;
    marks.lastIndex = at;
    for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
      const [tag, closes] = mark;
      const ender = ENDS[tag];
      if (ender) {
        ender.lastIndex = marks.lastIndex;
        const next = ender.exec(text);
        if (!next && !final) return undefined;
        // One that another opens in has lost its end, and must not hide the records up to that other's.
        if (next?.[1]) marks.lastIndex = next.index;
      } else if (closes) {
        const end = marks.lastIndex;
        return { value: { xml: text.slice(start ?? at, end), isWhole: start !== undefined }, start: start ?? at, end };
      } else if (start !== undefined) {
        return { value: { xml: text.slice(start, mark.index), isWhole: false }, start, end: mark.index };
      } else if (!tag.endsWith('/>')) {
        start = mark.index;
      }
    }
    if (!final) return undefined;
    const value = start === undefined ? undefined : { xml: text.slice(start), isWhole: false };
    return { value, start: start ?? at, end: text.length };
  };
}

/** Every element of a name, which may be a pattern, with whatever prefix. */
export function xmlRecords(source: Source, from: Place, name: string): AsyncGenerator<Found<Cut>> {
  return scanRecords(source, from, elementScanner(name), MOST_RECORD_BYTES);
}

export interface XmlNode {
  /** Without a prefix. */
  name: string;
  attributes: Record<string, string>;
  children: XmlNode[];
  /** All the text inside it. Where that is in elements of XHTML, their tags are kept. */
  text: string;
}

const XHTML = /^(p|br|div|ul|ol|li|h[1-6]|blockquote|b|i|em|strong|span|a|u|sup|sub|cite|font|table|tr|td|dl|dt|dd)$/;

/** A record's tree, or `undefined` if an element in it is not closed. Only XML's own entities are decoded. */
export function treeOf(xml: string): XmlNode | undefined {
  const top: XmlNode = { name: '', attributes: {}, children: [], text: '' };
  const open = [top];
  let isSound = true;
  const parser = new Parser(
    {
      onopentag: (tag, attributes) => {
        if (open.push({ name: localName(tag), attributes, children: [], text: '' }) <= MOST_DEPTH) return;
        isSound = false;
        parser.pause();
      },
      ontext: (text) => {
        (open.at(-1) ?? top).text += text;
      },
      onclosetag: (tag, isImplied) => {
        const [node = top, parent = top] = [open.pop(), open.at(-1)];
        if (XHTML.test(node.name)) parent.text += `<${node.name}>${node.text}${tag === 'br' ? '' : `</${node.name}>`}`;
        else parent.children.push(node);
        // An empty element is closed by implication too.
        if (isImplied && !XHTML.test(node.name) && (node.text || node.children.length > 0)) isSound = false;
      },
    },
    { xmlMode: true },
  );
  parser.end(xml);
  return isSound ? top.children[0] : undefined;
}
