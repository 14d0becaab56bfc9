import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { User } from './user.ts';

// A login gives its device a token to show at the next. It lets nobody in: it only has that device's wrong passwords
// counted apart from those of everyone else at its address. Nothing is stored, and a new password ends them all.

function tokenFor({ id, stamp, password }: User, name: string): string {
  return `${name}.${createHmac('sha256', `${password.salt} ${password.hash}`).update(`${id} ${stamp} ${name}`).digest('base64url')}`;
}

export const newDeviceToken = (user: User): string => tokenFor(user, randomBytes(12).toString('base64url'));

export function isDeviceOf(user: User, token: string): boolean {
  const [given, right] = [Buffer.from(token), Buffer.from(tokenFor(user, token.split('.', 1)[0] ?? ''))];
  return given.length === right.length && timingSafeEqual(given, right);
}
