import type { Key } from '../aws/dynamo.ts';
import type { Range } from '../aws/reads.ts';
import { digestOf } from '../ids.ts';

// Every key of the users, sessions and usage tables. docs/storage.md has the same layout as a table.
// Password hashes are in `users`, which only the functions that need them can read.

/** Clears away what a deleted user has left. It is stored under the name of the first such thing. */
export const USER_CHORE = 'shelf';

export const USERS: Range = { table: 'users', pk: 'users' };
export const userKey = (username: string): Key => ({ ...USERS, sk: username.toLowerCase() });
export const adminCountKey: Key = { table: 'users', pk: 'admins', sk: 'count' };

const key = (pk: string, sk: string): Key => ({ table: 'sessions', pk, sk });

export const principalKey = (username: string): Key => key(`principal#${username.toLowerCase()}`, 'principal');
export const tokenKey = (id: string): Key => key(`token#${id}`, 'token');
export const SIGNING_KEYS: Range = { table: 'sessions', pk: 'keys' };
export const signingKeyKey = (id: string): Key => key(SIGNING_KEYS.pk, id);
/** `stamp` changes with the password, and `source` is a network or a device. */
export const failuresOf = (username: string, stamp: string, source: string): Range => ({
  table: 'sessions',
  pk: `failures#${digestOf(`${username.toLowerCase()}\0${stamp}\0${source}`)}`,
});

export const grantKey = (digest: string): Key => key(`apikey#${digest}`, 'grant');
export const keyringKey = (userId: string): Key => key(`apikeys#${userId}`, 'keyring');
export const keyEpochKey: Key = key('apikeys', 'epoch');
export const lastUseKey = (keyId: string): Key => ({ table: 'usage', pk: `apikey#${keyId}`, sk: 'used' });
export const spendingKey = (client: string, minute: number): Key => ({
  table: 'usage',
  pk: `client#${digestOf(client)}`,
  sk: `${minute}`,
});
