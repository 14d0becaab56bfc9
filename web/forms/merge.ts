import { type Draft, isSame, type Row, type Value } from './draft.ts';

/** A member that the other writer has changed. With `mine`, the two changes clash, and each is one way to settle it. */
export interface Difference {
  name: string;
  theirs: Value;
  mine?: Value;
}

/** For each list whose entries have names, such as a map, the column that holds the name. */
export type Keys = Record<string, string>;

/** An entry without a name is known by its text or, once that is edited, by its place. */
function identified(rows: Row[], base: Row[], key: string | undefined): Map<string, Row> {
  const idsOf = (list: Row[]): string[] =>
    list
      .map((row) => (key ? row[key] : JSON.stringify(row)))
      .map((id, n, all) => `${all.slice(0, n).filter((earlier) => earlier === id).length} ${id}`);
  const [ids, baseIds] = [idsOf(rows), idsOf(base)];
  const idAt = (n: number): string => {
    const [id = '', former] = [ids[n], baseIds[n]];
    return !key && former && !baseIds.includes(id) && !ids.includes(former) ? former : id;
  };
  return new Map(rows.map((row, n) => [idAt(n), row]));
}

/** Whichever has changed or, if both have, the preferred. */
const changed = <T>(base: T, preferred: T, other: T): T => (isSame(preferred, base) ? other : preferred);

function mergedRows(base: Row[], preferred: Row[], other: Row[], key: string | undefined): Row[] {
  const entries = (rows: Row[]): Map<string, Row> => identified(rows, base, key);
  const [before, first, second] = [entries(base), entries(preferred), entries(other)];
  const shared = (list: Map<string, Row>): string[] => [...list.keys()].filter((id) => before.has(id) && first.has(id));
  const isReordered = !isSame(shared(first), shared(before));
  const order = isReordered ? [...first.keys(), ...second.keys()] : [...second.keys(), ...first.keys()];
  const rows = [...new Set(order)].map((id): Row | undefined => {
    const [was, one, two] = [before.get(id), first.get(id), second.get(id)];
    if (!one || !two) return changed(was, one, two);
    const cell = (column: string): [string, string] => [
      column,
      changed(was?.[column] ?? '', one[column], two[column]) ?? '',
    ];
    return Object.fromEntries(Object.keys(one).map(cell));
  });
  return rows.filter((row) => row !== undefined);
}

const unordered = (value: Value): unknown =>
  Array.isArray(value) ? value.map((row) => JSON.stringify(row)).sort() : value;

/** Both writers' changes to `base`, entry by entry. Where they clash, mine stands until the person has chosen. */
export function merge(
  base: Draft,
  mine: Draft,
  theirs: Draft,
  keys: Keys = {},
): { merged: Draft; differences: Difference[] } {
  const merged = { ...mine };
  const differences: Difference[] = [];
  for (const [name, other] of Object.entries(theirs)) {
    const [was = '', own = ''] = [base[name], mine[name]];
    if (isSame(other, was) || isSame(other, own)) continue;
    const preferring = (one: Value, two: Value): Value =>
      Array.isArray(was) ? mergedRows(was, one as Row[], two as Row[], keys[name]) : changed(was, one, two);
    const [myWay, theirWay] = [preferring(own, other), preferring(other, own)];
    const isClash = !isSame(unordered(myWay), unordered(theirWay));
    merged[name] = myWay;
    differences.push(isClash ? { name, theirs: theirWay, mine: myWay } : { name, theirs: other });
  }
  return { merged, differences };
}

/** The API stores text in NFC, and a language tag in its usual case. */
const plainly = (value: Value | undefined): string =>
  JSON.stringify(value ?? '')
    .normalize()
    .toLowerCase();

/** The base for a merge, where `theirs` may be the work of one of this writer's own unanswered tries. */
export function withOwnTries(base: Draft, tries: Draft[], theirs: Draft): Draft {
  const isOwn = ([name, value]: [string, Value]): boolean =>
    tries.some((tried) => !isSame(tried[name], base[name]) && plainly(tried[name]) === plainly(value));
  return { ...base, ...Object.fromEntries(Object.entries(theirs).filter(isOwn)) };
}
