import type { Format, RecordContent } from '../format.ts';
import { numbered } from '../reading/scanning.ts';
import { decode } from '../reading/text-encoding.ts';
import { recognisedXml, treeOf, type XmlSyntax, xmlHeadOf, xmlRecords } from '../reading/xml-records.ts';
import { bookOfProduct, type Header } from './onix-product.ts';

const ROOT = /^([\w.-]+:)?ONIXMessage$/i;
/** Some distributors send a file for each product, without a message around it. */
const LONE_PRODUCT = /^<([\w.-]+:)?product[\s>].{0,500}<([\w.-]+:)?(RecordReference|a001)[\s>]/is;

function headerIn(head: string): Header {
  const [header = ''] = head.split(/<(?:[\w.-]+:)?product[\s>]/i, 1);
  const textOf = (tags: string): string | undefined =>
    new RegExp(`<(?:[\\w.-]+:)?(?:${tags})(?: [^<>]*)?>([^<]{1,100})<`).exec(header)?.[1]?.trim();
  return { sender: textOf('SenderName|FromCompany|x298|m174'), language: textOf('DefaultLanguageOfText|m184') };
}

function contentOf(xml: string | undefined, number: number, header: Header): RecordContent {
  const tree = xml === undefined ? undefined : treeOf(xml);
  return tree ? bookOfProduct(tree, header) : { flaw: `Product ${number} is damaged: an element in it is not closed` };
}

/** Neither the version nor the kind of tag need be known, since no name means two things in them. */
export const format: Format<XmlSyntax & Header> = {
  contains: 'records',

  async recognise(file) {
    const head = await xmlHeadOf(file);
    const isOnix = head && (ROOT.test(head.root) || LONE_PRODUCT.test(head.text));
    return isOnix ? recognisedXml(file, head, headerIn(head.text)) : undefined;
  },

  async *records(source, syntax, from) {
    for await (const product of numbered(xmlRecords(source, from, '[Pp]roduct'), from)) {
      const { xml, isWhole } = product.value;
      yield {
        ...product,
        value: (encoding) =>
          contentOf(isWhole ? decode(xml, syntax.charset ?? encoding) : undefined, product.line, syntax),
      };
    }
  },
};
