import { readRows } from '../aws/reads.ts';
import { transact } from '../aws/writes.ts';
import { Fault } from '../fault.ts';
import { newId } from '../ids.ts';
import { expiryAfter, MINUTE } from '../time.ts';
import { isDeviceOf } from './devices.ts';
import { failuresOf } from './keys.ts';
import { networkOf } from './network.ts';
import { verifyPassword } from './password.ts';
import type { User } from './user.ts';

const MOST_FAILURES = 10;
const WINDOW = 15 * MINUTE;

/** Where a password comes from. */
export interface Source {
  address: string;
  /** What an earlier login gave this device. */
  deviceToken?: string;
}

/** Verifies a password, unless its device, or else its network, has had too many failures for this user's present one. */
export async function confirmPassword(
  { username, password }: { username: string; password: string },
  user: User | undefined,
  { address, deviceToken }: Source,
): Promise<boolean> {
  const source = user && deviceToken && isDeviceOf(user, deviceToken) ? deviceToken : networkOf(address);
  const failures = failuresOf(username, user?.stamp ?? '', source);
  const refuseIfThrottled = async (): Promise<void> => {
    const { rows } = await readRows<{ expiresAt: number }>({ ...failures, descending: true }, MOST_FAILURES);
    const oldest = rows[MOST_FAILURES - 1];
    if (!oldest) return;
    const retryAfter = Math.max(1, oldest.expiresAt - expiryAfter(0));
    throw new Fault('throttled', 'Too many failed logins; try again later', { retryAfter });
  };

  await refuseIfThrottled();
  const right = await verifyPassword(password, user?.password);
  // Guesses sent side by side all pass the first check. Those that finish late must not learn their result.
  await refuseIfThrottled();
  if (!right) await transact([{ key: { ...failures, sk: newId() }, put: { expiresAt: expiryAfter(WINDOW) } }]);
  return right;
}
