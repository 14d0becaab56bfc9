import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Key } from '../../aws/dynamo.ts';
import type { Item } from '../../aws/item-kinds.ts';
import { getItem } from '../../aws/reads.ts';
import { LostRace } from '../../aws/retry.ts';
import { absent, type Expectation, transact } from '../../aws/writes.ts';
import { inGroupsOf } from '../../concurrency.ts';
import { SECOND } from '../../time.ts';
import { distinct, identityOf } from '../items.ts';
import type { Snapshot } from '../snapshot.ts';
import { type Finding, mendsOf, nameOfFinding, type Verdict, type View } from './audit.ts';
import { type LiveView, liveView } from './views.ts';

// A scan takes long, and sees writes half done. So what it finds is only a suspicion. It is damage once two readings of
// the deployment itself, further apart than a transaction takes to land, show the very same items. Its mend is
// conditional on those.

const MOST_READINGS = 8;
const BETWEEN_READINGS = SECOND;
/** Leaves room in a transaction for all that its mends depend on. */
const MENDS_TOGETHER = 25;

export interface Repairs {
  /** Is given some of the truth before it is removed or replaced. */
  keep: (key: Key, item: Item) => void;
}

export interface Outcome {
  found: Finding[];
  /** What is still wrong. */
  left: Finding[];
  isPending?: true;
}

function asRead({ read, scanned }: LiveView, key: Key): Expectation {
  const item = read.get(identityOf(key));
  if (!item) return absent();
  const { watched = ['rev'] } = scanned.kinds.of(key) ?? {};
  const tests = watched.map((name) => (name in item ? `${name} = :${name}` : `attribute_not_exists(${name})`));
  const values = watched.filter((name) => name in item).map((name) => [`:${name}`, item[name]]);
  return { expression: ['attribute_exists(pk)', ...tests].join(' AND '), values: Object.fromEntries(values) };
}

async function mendTogether(findings: Finding[], anchors: Key[], view: LiveView, { keep }: Repairs): Promise<void> {
  for (const { key } of mendsOf(findings.filter(({ discards }) => discards))) {
    const item = await getItem<Item>(key);
    if (item) keep(key, item);
  }
  const mends = mendsOf(findings);
  const byKey = new Map(mends.map((write) => [identityOf(write.key), write]));
  const dependencies = findings.flatMap(({ dependsOn = [] }) => dependsOn);
  const keys = distinct([...anchors, ...dependencies, ...mends.map(({ key }) => key)]);
  await transact(keys.map((key) => ({ key, ...byKey.get(identityOf(key)), expect: asRead(view, key) })));
}

/** Stops at the first write that someone else has overtaken, since the next reading shows what is left. */
async function mendAll({ findings, anchors }: Verdict, view: LiveView, repairs: Repairs): Promise<void> {
  const anchored = new Set(anchors.map(identityOf));
  const mendsAnchor = ({ mend }: Finding): number => Number(!!mend && anchored.has(identityOf(mend.key)));
  // Mending an anchor fails the condition of all that comes after it.
  const mendable = findings.filter(({ mend }) => mend).sort((a, b) => mendsAnchor(a) - mendsAnchor(b));
  try {
    for (const group of inGroupsOf(MENDS_TOGETHER, mendable)) await mendTogether(group, anchors, view, repairs);
  } catch (error) {
    if (!(error instanceof LostRace)) throw error;
  }
}

/** Runs an audit on the deployment itself, and with `repairs` mends what it finds until nothing mendable is left. */
export async function confirm(
  audit: (view: View) => Promise<Verdict>,
  scanned: Snapshot,
  repairs?: Repairs,
): Promise<Outcome> {
  const found = new Map<string, Finding>();
  let previous: LiveView | undefined;
  let suspected: Finding[] = [];
  for (let reading = 0; reading < MOST_READINGS; reading++) {
    const view = liveView(scanned);
    const verdict = await audit(view);
    suspected = verdict.findings;
    if (suspected.length === 0) return { found: [...found.values()], left: [], isPending: verdict.isPending };

    const isSteady = isDeepStrictEqual(previous?.read, view.read);
    previous = view;
    if (!isSteady) {
      await sleep(BETWEEN_READINGS);
      continue;
    }

    for (const finding of suspected) found.set(nameOfFinding(finding), finding);
    if (!repairs || !suspected.some(({ mend }) => mend)) return { found: [...found.values()], left: suspected };
    await mendAll(verdict, view, repairs);
  }
  const unsure = suspected.slice(0, 1).map(({ at }) => ({ damage: 'item that changes too fast to be verified', at }));
  return { found: [...found.values(), ...unsure], left: unsure };
}
