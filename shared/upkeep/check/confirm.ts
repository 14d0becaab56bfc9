import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Key } from '../../aws/dynamo.ts';
import { getItem } from '../../aws/reads.ts';
import { LostRace } from '../../aws/retry.ts';
import { absent, type Expectation, transact, type Write } from '../../aws/writes.ts';
import { inGroupsOf } from '../../concurrency.ts';
import { SECOND } from '../../time.ts';
import { distinct, type Item, identityOf } from '../items.ts';
import type { Finding, Verdict, View } from './audit.ts';
import { type LiveView, liveView } from './views.ts';

// A scan takes long, and sees writes half done. So what it finds is only a suspicion. It is damage once two readings of
// the deployment itself, further apart than a transaction takes to land, show the very same items. Its mend is
// conditional on those.

const MOST_READINGS = 8;
const BETWEEN_READINGS = SECOND;
/** Leaves room in a transaction for all that its mends rest on. */
const MENDS_TOGETHER = 25;
/** One of these changes with every write that a mend could undo. */
const TELLING = ['rev', 'copies', 'copiesAt', 'chaptersAt', 'entries', 'admins', 'changes', 'epoch', 'id', 'stamp'];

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

function asRead(item: Item | undefined): Expectation {
  if (!item) return absent();
  const tests = TELLING.map((name) => (name in item ? `${name} = :${name}` : `attribute_not_exists(${name})`));
  const values = TELLING.filter((name) => name in item).map((name) => [`:${name}`, item[name]]);
  return { expression: ['attribute_exists(pk)', ...tests].join(' AND '), values: Object.fromEntries(values) };
}

async function mend({ findings, anchors }: Verdict, { read }: LiveView, { keep }: Repairs): Promise<void> {
  const mendable = findings.filter((finding): finding is Finding & { mend: Write } => !!finding.mend);
  const isAnchor = ({ key }: Write): number => Number(anchors.some((one) => identityOf(one) === identityOf(key)));
  // Mending an anchor fails the condition of all that comes after it.
  mendable.sort((a, b) => isAnchor(a.mend) - isAnchor(b.mend));
  for (const group of inGroupsOf(MENDS_TOGETHER, mendable)) {
    for (const { key } of group.filter(({ discards }) => discards).map((finding) => finding.mend)) {
      const item = await getItem<Item>(key);
      if (item) keep(key, item);
    }
    const writes = new Map(group.map((finding) => [identityOf(finding.mend.key), finding.mend]));
    const keys = distinct([...anchors, ...group.flatMap(({ mend: { key }, rests = [] }) => [...rests, key])]);
    await transact(
      keys.map((key) => ({ key, ...writes.get(identityOf(key)), expect: asRead(read.get(identityOf(key))) })),
    );
  }
}

const nameOfFinding = ({ damage, at }: Finding): string => `${damage} ${typeof at === 'string' ? at : identityOf(at)}`;

/** Audits one subject in the deployment itself, and with `repairs` mends it until nothing mendable is left. */
export async function confirm(
  audit: (view: View) => Promise<Verdict>,
  nameOf: View['nameOf'],
  repairs?: Repairs,
): Promise<Outcome> {
  const found = new Map<string, Finding>();
  let [before, findings]: [LiveView | undefined, Finding[]] = [undefined, []];
  for (let reading = 0; reading < MOST_READINGS; reading++) {
    const view = liveView(nameOf);
    const verdict = await audit(view);
    ({ findings } = verdict);
    const isSure = isDeepStrictEqual(before?.read, view.read);
    if (isSure) for (const finding of findings) found.set(nameOfFinding(finding), finding);
    const mends = !!repairs && findings.some((finding) => finding.mend);
    if (findings.length === 0 || (isSure && !mends))
      return { found: [...found.values()], left: findings, isPending: verdict.isPending };
    before = view;
    if (!isSure || !repairs) await sleep(BETWEEN_READINGS);
    else
      await mend(verdict, view, repairs).catch((error: unknown) => error instanceof LostRace || Promise.reject(error));
  }
  const unsure = findings.slice(0, 1).map(({ at }) => ({ damage: 'item that changes too fast to be verified', at }));
  return { found: [...found.values(), ...unsure], left: unsure };
}
