import type { Payer } from '../aws/invocation.ts';
import { getItem } from '../aws/reads.ts';
import { nudge } from '../aws/writes.ts';
import { Fault } from '../fault.ts';
import { log, loggable } from '../log.ts';
import { expiryAfter, MINUTE, SECOND } from '../time.ts';
import { spendingKey } from './keys.ts';

// What a client has read in a minute is added up in the usage table, in lots, since a write costs five reads. Each
// instance begins a client's first lot at a random fill. So the sum is fair even if no instance sees a whole lot.

const LOTS = 20;
const SMALLEST_LOT = 5;
/** How long an instance goes by the sum that it last saw. */
const FRESH = SECOND;

interface Tally {
  unreported: number;
  sum: number;
  seenAt: number;
}

let tallies = { minute: 0, byClient: new Map<string, Tally>() };

function tallyOf(client: string, minute: number, lot: number): Tally {
  if (tallies.minute !== minute) tallies = { minute, byClient: new Map() };
  const tally = tallies.byClient.get(client) ?? { unreported: Math.random() * lot, sum: 0, seenAt: 0 };
  tallies.byClient.set(client, tally);
  return tally;
}

/** While the table fails, an instance goes by its own count. */
async function learn(tally: Tally, call: Promise<{ units: number } | undefined>): Promise<void> {
  const stored = await call.catch((error: unknown) => log().warn('Spending was not counted', loggable(error)));
  Object.assign(tally, { sum: Math.max(tally.sum, stored?.units ?? 0), seenAt: Date.now() });
}

function exhausted(minute: number): Fault {
  const retryAfter = Math.max(1, Math.ceil(((minute + 1) * MINUTE - Date.now()) / SECOND));
  return new Fault('throttled', 'You have asked as much as one client may in a minute', { retryAfter });
}

/**
 * Refuses a client that has had its read units for this minute, or gives what counts this request's. A request is never
 * stopped by what it has read itself, so that a costly one can be served, but it is by what those beside it have.
 */
export async function admit(client: string, limit: number): Promise<Payer> {
  const minute = Math.floor(Date.now() / MINUTE);
  const lot = Math.max(SMALLEST_LOT, Math.ceil(limit / LOTS));
  const [tally, key] = [tallyOf(client, minute, lot), spendingKey(client, minute)];
  if (tally.sum < limit && Date.now() - tally.seenAt > FRESH) await learn(tally, getItem(key));
  let own = 0;
  const check = (): void => {
    if (tally.sum - own >= limit) throw exhausted(minute);
  };
  const charge = async (read: number): Promise<void> => {
    tally.unreported += read;
    const units = lot * Math.floor(tally.unreported / lot);
    if (units === 0) return;
    tally.unreported -= units;
    tally.sum += units;
    own += units;
    await learn(tally, nudge({ key, add: { units }, set: { expiresAt: expiryAfter(2 * MINUTE) } }));
  };
  check();
  return { check, charge };
}
