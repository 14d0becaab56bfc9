import { type Audit, compare, discard, type Wanted } from '../upkeep/check/audit.ts';
import { pick } from '../validation.ts';
import type { Keyring } from './api-keys/keyring.ts';
import { adminCountKey, grantKey, keyringKey, principalKey, USERS, userKey } from './keys.ts';
import type { User } from './user.ts';

export const auditUser: Audit = async (view, name, seen) => {
  const [user] = await view.items<User>([userKey(name)]);
  const ownRing = user ? [keyringKey(user.id)] : [];
  const [keyring] = await view.items<Keyring>(ownRing);
  const wanted: Wanted[] = [
    ...(user ? [{ key: principalKey(name), put: pick(user, ['id', 'username', 'role', 'stamp']) }] : []),
    ...(keyring?.keys ?? []).map(({ digest, ...put }) => ({ key: grantKey(digest), put })),
  ];
  const others = seen.filter(({ pk }) => pk.startsWith(keyringKey('').pk) && pk !== ownRing[0]?.pk);
  const stored = await view.items(others);
  const orphans = others.filter((_, n) => stored[n]).map((key) => discard('keys of no user', key));
  return { anchors: [userKey(name), ...ownRing], findings: [...orphans, ...(await compare(view, name, wanted, seen))] };
};

export const auditAdmins: Audit = async (view) => {
  const key = adminCountKey;
  const [count] = await view.items<{ admins: number }>([key]);
  const admins = (await view.range<User>(USERS)).filter(({ role }) => role === 'admin').length;
  const wrong = { damage: 'wrong count of admins', at: key, mend: { key, put: { admins } } };
  return { anchors: [], findings: (count?.admins ?? 0) === admins ? [] : [wrong] };
};
