import { isRecord } from '../../../shared/validation.ts';

// dynalite parses an expression anew for each request, which takes longer than storing a book's twenty rows. The
// functions have only a few dozen expressions, so each is parsed once, and later requests' values are put in its tree.

interface Context {
  attrNames?: Record<string, string>;
  attrVals?: Record<string, object>;
  unusedAttrNames: Record<string, true>;
  unusedAttrVals: Record<string, true>;
}

export interface Parser {
  parse: (expression: string, options: { context: Context }) => unknown;
}

/** The parser checks the values of these, and not only their types. */
const READS_VALUES = /BETWEEN|attribute_type/i;

function withValues(tree: unknown, values: Map<unknown, unknown>): unknown {
  if (values.has(tree)) return values.get(tree);
  if (Array.isArray(tree)) return tree.map((branch) => withValues(branch, values));
  if (!isRecord(tree)) return tree;
  return Object.fromEntries(Object.entries(tree).map(([name, branch]) => [name, withValues(branch, values)]));
}

export function rememberParses(parser: Parser): void {
  const { parse } = parser;
  const known = new Map<string, { tree: unknown; values: object[] }>();
  parser.parse = (expression, { context }) => {
    if (READS_VALUES.test(expression)) return parse(expression, { context });
    const given = Object.entries(context.attrVals ?? {});
    const form = JSON.stringify([
      expression,
      context.attrNames,
      given.map(([name, value]) => [name, Object.keys(value)]),
    ]);
    const first = known.get(form) ?? { tree: parse(expression, { context }), values: given.map(([, value]) => value) };
    // A refusal is text.
    if (typeof first.tree === 'string') return first.tree;
    known.set(form, first);
    for (const name of expression.match(/[#:]\w+/g) ?? []) {
      delete context.unusedAttrNames[name];
      delete context.unusedAttrVals[name];
    }
    return withValues(first.tree, new Map(first.values.map((value, n) => [value, given[n]?.[1]])));
  };
}
