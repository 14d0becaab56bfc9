import type { Item } from '../../aws/item-kinds.ts';
import { ordinal } from '../../aws/keys.ts';
import { getEachLanded } from '../../aws/reads.ts';
import type { Finding, Verdict, View } from '../../upkeep/check/audit.ts';
import { refreshEach } from '../../upkeep/scan.ts';
import type { Snapshot } from '../../upkeep/snapshot.ts';
import type { BookItem } from '../book-items.ts';
import { changesBetween } from '../changes/feed.ts';
import { changesOfShard } from '../changes/keys.ts';
import { bookKey } from '../keys.ts';
import { COUNTER_KEYS, countsOf, type ListState, wantedLists } from '../lists/catalog-state.ts';
import { counterKey, stateKey } from '../lists/keys.ts';
import { bookIn } from './audited-book.ts';

const MOST_ROUNDS = 40;

/** A shard at another epoch refuses every book, and one that is behind would give out a number twice. */
export async function auditState(view: View): Promise<Verdict> {
  const [state] = await view.items<ListState>([stateKey]);
  const shards = await view.items<{ epoch?: number; changes?: number }>(COUNTER_KEYS);
  const findings: Finding[] = [];
  const epoch = state?.epoch ?? Math.max(1, ...shards.map((shard) => shard?.epoch ?? 0));
  const put: ListState = { epoch, ready: wantedLists(), written: wantedLists(), leftovers: false };
  if (!state && shards.some(Boolean))
    findings.push({ damage: 'missing list state', at: stateKey, mend: { key: stateKey, put } });
  for (const [n, key] of COUNTER_KEYS.entries()) {
    const { epoch: own = epoch, changes = 0 } = shards[n] ?? {};
    if (own !== epoch) findings.push({ damage: 'counter of another epoch', at: key, mend: { key, set: { epoch } } });
    const last = (await view.range({ ...changesOfShard(n), from: ordinal(changes + 1) })).at(-1);
    // The record may only be that of a write since the shard was read.
    const [now] = last ? await view.items<{ changes?: number }>([key]) : [];
    if (last && (now?.changes ?? 0) < Number(last.sk))
      findings.push({
        damage: 'counter behind its changes',
        at: key,
        mend: { key, set: { changes: Number(last.sk) } },
      });
  }
  return { anchors: [stateKey], findings };
}

export class Tally extends Map<string, number> {
  step(name: string, by: number): void {
    this.set(name, (this.get(name) ?? 0) + by);
  }

  count(item: BookItem | undefined, by: number): void {
    for (const name of item ? countsOf(bookIn(item) ?? {}) : []) this.step(name, by);
  }
}

export function tallyOfBooks(snapshot: Snapshot): Tally {
  const tally = new Tally();
  for (const item of snapshot.each<BookItem>('book', bookKey)) tally.count(item, 1);
  return tally;
}

/**
 * Counts cannot be judged a book at a time. So the snapshot, which has every change up to `scanned`, follows the changes
 * until it agrees with the counters, or until a moment with no change shows that it never will.
 */
export function countAudit(snapshot: Snapshot, scanned: number[]): (view: View) => Promise<Verdict> {
  const books = tallyOfBooks(snapshot);
  let seen = scanned;
  return async (view) => {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const shards = await getEachLanded<Item>(COUNTER_KEYS);
      const head = shards.map((shard) => Number(shard?.changes ?? 0));
      const changed = [...new Set((await changesBetween(seen, head)).map(({ id }) => id))].map(bookKey);
      for (const key of changed) books.count(snapshot.get(key), -1);
      await refreshEach(snapshot, changed);
      for (const key of changed) books.count(snapshot.get(key), 1);
      seen = head;

      const lacking = new Tally(books);
      for (const [name, value] of shards.flatMap((shard) => Object.entries(shard ?? {})))
        if (/^(total$|in_)/.test(name)) lacking.step(name, -Number(value));
      const off = [...lacking].filter(([, by]) => by !== 0);
      if (off.length === 0) return { anchors: [], findings: [] };
      const key = counterKey(0);
      const [first] = await view.items<Item>([key]);
      if (changed.length > 0 || first?.changes !== shards[0]?.changes) continue;
      const set = Object.fromEntries(off.map(([name, by]) => [name, Number(first?.[name] ?? 0) + by]));
      return { anchors: [], findings: [{ damage: 'wrong count of books', at: key, mend: { key, set } }] };
    }
    return {
      anchors: [],
      findings: [{ damage: 'count that cannot be verified while books are written', at: stateKey }],
    };
  };
}
