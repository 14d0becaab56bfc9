import { isDeepStrictEqual } from 'node:util';
import type { Key, Row } from '../../aws/dynamo.ts';
import type { Range } from '../../aws/reads.ts';
import type { Write } from '../../aws/writes.ts';
import { distinct, type Item, identityOf, standingOf } from '../items.ts';

/** Where an audit reads: a snapshot, or the deployment itself. */
export interface View {
  items: <T>(keys: Key[]) => Promise<(Row<T> | undefined)[]>;
  /** Without the text of chapters. */
  range: <T>(range: Range) => Promise<Row<T>[]>;
  objectSize: (key: string) => Promise<number | undefined>;
  /** The name that a user had when the tables were scanned. */
  nameOf: (userId: string) => string | undefined;
}

export interface Finding {
  /** Such as "missing listing row". */
  damage: string;
  /** The item or the object. */
  at: Key | string;
  /** Absent if only a person can mend it. */
  mend?: Write;
  /** Whether the mend removes or replaces some of the truth, which nothing can reach as it is. */
  discards?: true;
  /** Items beyond its subject's own that the mend depends on. */
  rests?: Key[];
}

export interface Verdict {
  findings: Finding[];
  /** Items that any write of the subject changes, and on which every mend is conditional. */
  anchors: Key[];
  /** The sweeper has yet to finish with it, so it cannot be judged. */
  isPending?: true;
}

/** `seen` is what the scan found of the subject. */
export type Audit = (view: View, id: string, seen: Key[]) => Promise<Verdict>;

export const PENDING: Verdict = { findings: [], anchors: [], isPending: true };

export const discard = (damage: string, key: Key): Finding => ({
  damage,
  at: key,
  mend: { key, remove: true },
  discards: true,
});

/** A derived item as it should be. */
export interface Wanted {
  key: Key;
  put?: object;
  /** Without this, it must have exactly the attributes of `put`. */
  accepts?: (item: Item | undefined) => boolean;
  rests?: Key[];
}

const plain = (value: object): unknown => JSON.parse(JSON.stringify({ ...value, pk: undefined, sk: undefined }));

export const holds = (item: Item | undefined, put: object = {}): boolean =>
  !!item && isDeepStrictEqual(plain(item), plain(put));

/** Compares a subject's derived items with those that it should have. */
export async function compare(view: View, id: string, wanted: Wanted[], seen: Key[]): Promise<Finding[]> {
  const byKey = new Map(wanted.map((one) => [identityOf(one.key), one]));
  const isDerived = ({ table, pk, sk }: Key): boolean => standingOf(table, { pk, sk })?.isTruth === false;
  const keys = distinct([...wanted.map(({ key }) => key), ...seen.filter(isDerived)]);
  const items = await view.items<Item>(keys);
  return keys.flatMap((key, n): Finding[] => {
    const [item, one] = [items[n], byKey.get(identityOf(key))];
    const { noun, id: owner } = standingOf(key.table, item ?? { pk: key.pk, sk: key.sk }) ?? {};
    // Since the scan, a claim may have passed to another.
    if (!one) return item && owner === id ? [{ damage: `stray ${noun}`, at: key, mend: { key, remove: true } }] : [];
    if (one.accepts ? one.accepts(item) : holds(item, one.put)) return [];
    return [
      { damage: `${item ? 'wrong' : 'missing'} ${noun}`, at: key, mend: { key, put: one.put }, rests: one.rests },
    ];
  });
}
