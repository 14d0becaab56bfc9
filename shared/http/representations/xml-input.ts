import { SaxesParser } from 'saxes';
import type * as z from 'zod/mini';
import { excerpt, Fault } from '../../fault.ts';
import type { Shape, XmlMaps } from '../../validation.ts';
import { definitionOf, MOST_DEPTH } from '../../validation.ts';
import { itemName } from './xml-names.ts';

interface Node {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Node[];
}

const malformed = (why: string): Fault => new Fault('malformed', `The body is not usable XML: ${why}`);

/** The encoding that an XML document gives for itself. */
export function declaredCharset(body: Buffer): string | undefined {
  const start = body.toString('latin1', 0, 100);
  return /^(\xFF\xFE|\xFE\xFF)/.test(start) ? 'utf-16' : /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(start)?.[1];
}

function parse(xml: string): Node {
  const top: Node = { name: '', attributes: {}, text: '', children: [] };
  const open = [top];
  const current = (): Node => open.at(-1) ?? top;
  const parser = new SaxesParser();
  const append = (text: string): void => {
    current().text += text;
  };
  parser.on('error', (error) => {
    throw malformed(excerpt(error.message));
  });
  parser.on('doctype', () => {
    throw malformed('a DOCTYPE is not allowed');
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > MOST_DEPTH) throw malformed(`it is nested more than ${MOST_DEPTH} deep`);
    const node = { name, attributes, text: '', children: [] };
    current().children.push(node);
    open.push(node);
  });
  parser.on('text', append);
  parser.on('cdata', append);
  parser.on('closetag', () => open.pop());
  parser.write(xml).close();
  return top.children[0] ?? top;
}

type Schema = z.core.$ZodType | undefined;

function members(
  node: Node,
  maps: XmlMaps,
  keyOf: (child: Node) => string,
  schemaOf: (key: string) => Schema,
): unknown {
  const entries = node.children.map((child) => [keyOf(child), typed(child, schemaOf(keyOf(child)), maps)] as const);
  if (new Map(entries).size < entries.length) throw malformed(`<${excerpt(node.name)}> has a member twice`);
  return Object.fromEntries(entries);
}

/**
 * XML has only text, so the schema says what is a number or a list: "1984" stays a title, and one author is still a
 * list. Whatever does not fit comes out in a form that validation will refuse.
 */
function typed(node: Node, schema: Schema, maps: XmlMaps): unknown {
  const { name, text, children } = node;
  const definition = schema && definitionOf(schema);
  if (node.attributes.nil === 'true') return null;

  const isText = text.trim() !== '';
  if (definition?.type === 'array' && !isText) {
    return children.map((child) => (child.name === itemName(name) ? typed(child, definition.element, maps) : {}));
  }
  if (definition?.type === 'record' && !isText) {
    return members(
      node,
      maps,
      (child) => child.attributes[maps[name]?.attribute ?? ''] ?? '',
      () => definition.valueType,
    );
  }
  if (definition?.type === 'object' && !isText) {
    return members(
      node,
      maps,
      (child) => child.name,
      (key) => (Object.hasOwn(definition.shape, key) ? definition.shape[key] : undefined),
    );
  }
  if (children.length > 0) return {};
  if (definition?.type === 'boolean' && /^\s*(true|false)\s*$/.test(text)) return text.includes('true');
  return definition?.type === 'number' && /^\s*-?\d+(\.\d+)?\s*$/.test(text) ? Number(text) : text;
}

/** A root such as `<books>` that holds only `<book>` elements is an array of them. */
export function readXml(xml: string, { schema, resource, maps = {} }: Shape<unknown>): unknown {
  const root = parse(xml);
  const item = resource.toLowerCase();
  const isList = root.name === `${item}s` && root.children.every(({ name }) => name === item);
  return isList ? root.children.map((child) => typed(child, schema, maps)) : typed(root, schema, maps);
}
