export type Row = Record<string, string>;
export type Value = string | Row[];

/** A document as a form has it: text, or rows of text, for each member. */
export type Draft = Record<string, Value>;

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export function textDraft(names: readonly string[], document: object = {}): Row {
  return Object.fromEntries(names.map((name) => [name, `${(document as Record<string, unknown>)[name] ?? ''}`]));
}

/** A blank is `null`, because a PUT keeps some members that it merely leaves out. */
export function textDocument(draft: Draft): Record<string, unknown> {
  return Object.fromEntries(Object.entries(draft).map(([name, value]) => [name, `${value}`.trim() ? value : null]));
}

export const isSecret = (name: string): boolean => /password/i.test(name);

/** Without the spaces round whatever has been typed. What is stored already stays as it is. */
export function trimmed(draft: Draft, stored: Draft): Draft {
  const trim = ([name, value]: [string, Value]): [string, Value] => {
    const before = stored[name];
    if (typeof value === 'string') return [name, isSecret(name) || value === before ? value : value.trim()];
    const known = new Set(Array.isArray(before) ? before.flatMap((row) => Object.values(row)) : []);
    const trimRow = (row: Row): Row =>
      Object.fromEntries(Object.entries(row).map(([column, text]) => [column, known.has(text) ? text : text.trim()]));
    return [name, value.map(trimRow)];
  };
  return Object.fromEntries(Object.entries(draft).map(trim));
}
