import { setTimeout as sleep } from 'node:timers/promises';
import { Fault, isFault } from '../fault.ts';

/** Someone else changed what an operation had read. Reading again and starting over is safe. */
export class LostRace extends Error {}

/** Exponential back-off with full jitter. */
export function backOff(attempt: number): Promise<void> {
  return sleep(Math.random() * Math.min(20 * 2 ** attempt, 1000));
}

/** Runs a read-decide-write operation until it wins its race. */
export async function retryRaces<T>(operation: () => Promise<T>, attempts = 10): Promise<T> {
  for (let attempt = 0; attempt < attempts; attempt++) {
    try {
      return await operation();
    } catch (error) {
      if (!(error instanceof LostRace)) throw error;
      await backOff(attempt);
    }
  }
  throw new Fault('conflict', 'Others are changing this resource; try again', {
    errors: [{ resource: 'Request', code: 'version_conflict' }],
  });
}

const PASSING =
  /Timeout|Transaction(Conflict|InProgress)|^E(CONN|PIPE|TIMEDOUT|AI_AGAIN|NOTFOUND|HOSTUNREACH|NETUNREACH)/;

export const isThrottling = (error: unknown): boolean =>
  error instanceof Error && /Throttl|Throughput|LimitExceeded|SlowDown/.test(error.name);

/** Whether the same call may well succeed a moment later. */
export function isTransient(error: unknown): boolean {
  if (error instanceof Fault) return isFault(error, 'unavailable');
  if (!(error instanceof Error)) return false;
  const failure = error as { code?: string; status?: number; $metadata?: { httpStatusCode?: number } };
  const { code = '', $metadata, status = $metadata?.httpStatusCode ?? 0 } = failure;
  if (error instanceof LostRace || status >= 500 || status === 429) return true;
  return isThrottling(error) || PASSING.test(error.name) || PASSING.test(code);
}

export function isNamed(error: unknown, ...names: string[]): boolean {
  return error instanceof Error && names.includes(error.name);
}
