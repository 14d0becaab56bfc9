import { isDeepStrictEqual } from 'node:util';
import type { Key, Row } from '../../aws/dynamo.ts';
import type { Item } from '../../aws/item-kinds.ts';
import type { Range } from '../../aws/reads.ts';
import type { Write } from '../../aws/writes.ts';
import { distinct, identityOf } from '../items.ts';
import type { Snapshot } from '../snapshot.ts';

/** Where an audit reads: a snapshot, or the deployment itself. */
export interface View {
  items: <T>(keys: Key[]) => Promise<(Row<T> | undefined)[]>;
  /** Without the attribute `data`, and without items that no room declares. */
  range: <T>(range: Range) => Promise<Row<T>[]>;
  objectSize: (key: string) => Promise<number | undefined>;
  /** The tables as they were scanned, for a hint of where to look. */
  scanned: Snapshot;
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
  /** Items beyond its owner's own that the mend depends on. */
  dependsOn?: Key[];
}

export interface Verdict {
  findings: Finding[];
  /** Items that any write of the owner changes, and on which every mend is conditional. */
  anchors: Key[];
  /** The sweeper has yet to finish with it, so it cannot be judged. */
  isPending?: true;
}

/** `seen` is what the scan found of the owner, among the items of the audit's own room. */
export type Audit = (view: View, id: string, seen: Key[]) => Promise<Verdict>;

export const PENDING: Verdict = { findings: [], anchors: [], isPending: true };

export const discard = (damage: string, key: Key): Finding => ({
  damage,
  at: key,
  mend: { key, remove: true },
  discards: true,
});

/** One write for each item. Several rooms may each have an attribute to set on the same one. */
export function mendsOf(findings: Finding[]): Write[] {
  const writes = new Map<string, Write>();
  for (const { mend } of findings) {
    if (!mend) continue;
    const earlier = writes.get(identityOf(mend.key));
    writes.set(identityOf(mend.key), mend.set ? { ...mend, set: { ...earlier?.set, ...mend.set } } : mend);
  }
  return [...writes.values()];
}

export const nameOfFinding = ({ damage, at }: Finding): string =>
  `${damage} ${typeof at === 'string' ? at : identityOf(at)}`;

/** A derived item as it should be. */
export interface Wanted {
  key: Key;
  put?: object;
  /** Without this, it must have exactly the attributes of `put`. */
  accepts?: (item: Item | undefined) => boolean;
  dependsOn?: Key[];
}

const plain = (value: object): unknown => JSON.parse(JSON.stringify({ ...value, pk: undefined, sk: undefined }));

export const isStoredAs = (item: Item | undefined, put: object = {}): boolean =>
  !!item && isDeepStrictEqual(plain(item), plain(put));

/** Compares an owner's derived items with those that it should have. */
export async function compare(view: View, id: string, wanted: Wanted[], seen: Key[]): Promise<Finding[]> {
  const { kinds } = view.scanned;
  const byKey = new Map(wanted.map((one) => [identityOf(one.key), one]));
  const keys = distinct([
    ...wanted.map(({ key }) => key),
    ...seen.filter((key) => kinds.of(key)?.nature === 'derived'),
  ]);
  const items = await view.items<Item>(keys);
  const findings: Finding[] = [];
  for (const [n, key] of keys.entries()) {
    const item = items[n];
    const one = byKey.get(identityOf(key));
    const damage = (what: string): string => `${what} ${kinds.of(key)?.noun}`;
    if (one) {
      const { put, dependsOn, accepts } = one;
      if (accepts ? accepts(item) : isStoredAs(item, put)) continue;
      findings.push({ damage: damage(item ? 'wrong' : 'missing'), at: key, mend: { key, put }, dependsOn });
    } else if (item && kinds.ownerOf(key.table, item)?.id === id) {
      // Its owner is asked for, because a claim may have passed to another since the scan.
      findings.push({ damage: damage('stray'), at: key, mend: { key, remove: true } });
    }
  }
  return findings;
}
