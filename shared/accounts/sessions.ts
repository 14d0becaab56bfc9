import { SignJWT } from 'jose/jwt/sign';
import * as z from 'zod/mini';
import { transact } from '../aws/writes.ts';
import { Fault } from '../fault.ts';
import { newId } from '../ids.ts';
import { settings } from '../settings.ts';
import { SECOND } from '../time.ts';
import type { Shape } from '../validation.ts';
import { newDeviceToken } from './devices.ts';
import { tokenKey } from './keys.ts';
import { confirmPassword, type Source } from './login-throttle.ts';
import { currentSigningKey } from './signing-keys.ts';
import { ALGORITHM, AUDIENCE, ISSUER, type TokenRecord } from './tokens.ts';
import { typedPassword, type UserView, userView } from './user.ts';
import { getUser } from './users.ts';

export interface Login {
  username: string;
  password: string;
}

export const LOGIN: Shape<Login> = {
  resource: 'Login',
  secrets: ['password'],
  schema: z.object({ username: z.string(), password: typedPassword }),
};

export async function logIn(
  login: Login,
  source: Source,
): Promise<{ user: UserView; token: string; deviceToken: string }> {
  const user = await getUser(login.username);
  if (!(await confirmPassword(login, user, source)) || !user) {
    throw new Fault('unauthenticated', 'Wrong username or password');
  }
  const key = await currentSigningKey();
  const id = newId();
  const issuedAt = Math.floor(Date.now() / SECOND);
  const expiresAt = issuedAt + settings().tokenTtlSeconds;
  const record: TokenRecord = { stamp: user.stamp };
  await transact([{ key: tokenKey(id), put: { ...record, expiresAt } }]);
  const token = await new SignJWT({
    iss: ISSUER,
    aud: AUDIENCE,
    sub: user.username,
    jti: id,
    iat: issuedAt,
    exp: expiresAt,
  })
    .setProtectedHeader({ alg: ALGORITHM, typ: 'JWT', kid: key.id })
    .sign(key.secret);
  return { user: userView(user), token, deviceToken: newDeviceToken(user) };
}

export function logOut(tokenId: string): Promise<void> {
  return transact([{ key: tokenKey(tokenId), remove: true }]);
}
