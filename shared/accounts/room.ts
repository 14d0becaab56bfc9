import type { Room } from '../rooms/room.ts';
import { choreItem } from '../tasks/chores.ts';
import { USER_CHORE } from './keys.ts';

const lower = (name: unknown): string => String(name).toLowerCase();

/** The owner `user` goes by name, in lower case. */
const ofUser = { table: 'sessions', owner: 'user' } as const;
const copied = { ...ofUser, nature: 'derived', watched: ['id', 'stamp'] as string[] } as const;
const running = { table: 'sessions', nature: 'running' } as const;

export const accountsRoom: Room<never> = {
  name: 'accounts',
  items: [
    { ...ofUser, noun: 'user', table: 'users', pk: 'users', sk: '{username}', nature: 'truth' },
    { noun: 'count of admins', table: 'users', pk: 'admins', sk: 'count', nature: 'derived', watched: ['admins'] },
    { ...copied, noun: 'sign-in record', pk: 'principal#{username}', sk: 'principal' },
    { ...copied, noun: 'key grant', pk: 'apikey#{hash}', sk: 'grant', ownerOf: ({ username }) => lower(username) },
    {
      ...ofUser,
      noun: 'keyring',
      pk: 'apikeys#{user}',
      sk: 'keyring',
      nature: 'truth',
      ownerOf: ({ keys }) => lower((keys as { username: string }[] | undefined)?.[0]?.username),
    },
    { noun: 'key epoch', table: 'sessions', pk: 'apikeys', sk: 'epoch', nature: 'truth' },
    { noun: 'last use of a key', table: 'usage', pk: 'apikey#{id}', sk: 'used', nature: 'truth' },
    { ...running, noun: 'token', pk: 'token#{jti}', sk: 'token' },
    { ...running, noun: 'signing key', pk: 'keys', sk: '{kid}' },
    { ...running, noun: 'failed login', pk: 'failures#{digest}', sk: '{id}' },
    { ...running, noun: 'spending', table: 'usage', pk: 'client#{digest}', sk: '{minute}' },
    choreItem(USER_CHORE, 'user'),
  ],
  sweep: () => import('./sweep.ts'),
  upkeep: () => import('./upkeep.ts'),
};
