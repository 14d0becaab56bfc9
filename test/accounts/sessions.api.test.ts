import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { inParallel, statuses } from '../support/client.ts';
import { PASSWORD, useStack } from '../support/stack.ts';

const api = useStack({ settings: { tokenTtlSeconds: 10 * 86_400 }, cheapPasswords: false });
const logIn = (username, password) => api.anonymous.post('/login', { username, password });
const statusWith = async (token) => (await api.as(token).get('/tasks')).status;
const partsOf = (token) =>
  token
    .split('.')
    .slice(0, 2)
    .map((part) => JSON.parse(Buffer.from(part, 'base64url')));

test('a login gives the user and an HS256 token, which works in either header until logout', async () => {
  const { body, headers } = await api.anonymous.post('/login', {
    username: 'ADMIN',
    password: PASSWORD,
    remember: true,
  });
  expect([body.user, headers['cache-control']]).toEqual([{ username: 'admin', role: 'admin' }, 'no-store']);
  expect(partsOf(body.token)).toMatchObject([
    { alg: 'HS256', kid: expect.any(String) },
    {
      iss: expect.any(String),
      aud: expect.any(String),
      sub: 'admin',
      exp: expect.any(Number),
      jti: expect.any(String),
    },
  ]);
  // The redirect itself takes one call, and the token the other.
  expect(
    await api.anonymous.delete('/books/isbn/9780156012195', { authorization: `bearer ${body.token}` }),
  ).toMatchObject({ cost: { calls: 2 } });
  expect((await api.as(body.token).delete('/logout')).status).toBe(204);
  expect([await statusWith(body.token), await statusWith(api.admin.token)]).toEqual([404, 200]);
});

test('an unknown user gets the answer of a wrong password, after the same work', async () => {
  await api.admin.post('/users', { username: 'known', password: PASSWORD });
  expect((await api.items('Users')).find(({ sk }) => sk === 'known').password).toMatchObject({
    N: 2 ** 17,
    r: 8,
    p: 1,
  });
  const timed = async (username) => {
    const began = performance.now();
    const { status, text, cost } = await logIn(username, 'wrong password');
    return { seen: { status, text, cost }, ms: performance.now() - began };
  };
  const [wrong, unknown] = [await timed('known'), await timed('nobody')];
  expect([wrong.seen.status, unknown.seen]).toEqual([401, wrong.seen]);
  // scrypt at this cost takes well over 100 ms anywhere, and nothing else in a login comes near.
  expect(unknown.ms).toBeGreaterThan(100);
});

test('tokens that are unsigned, forged, altered or meant for others are invalid, and never merely expired', async () => {
  const [header, claims] = partsOf(api.admin.token);
  const secret = Buffer.from((await api.items('Sessions')).find(({ sk }) => sk === header.kid).secret, 'base64');
  const sign = (changedHeader, changedClaims, key = secret, digest = 'sha256') => {
    const text = [
      { ...header, ...changedHeader },
      { ...claims, ...changedClaims },
    ]
      .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
      .join('.');
    return `${text}.${createHmac(digest, key).update(text).digest('base64url')}`;
  };
  const signature = api.admin.token.split('.')[2];
  expect([await statusWith(sign({}, {})), await statusWith(sign({}, { exp: 1 }))]).toEqual([200, 403]);
  for (const token of [
    sign({ alg: 'none' }, {}).replace(/[^.]*$/, ''),
    sign({}, {}, 'another key'),
    sign({ alg: 'HS512' }, {}, secret, 'sha512'),
    sign({}, { exp: claims.exp + 1 }).replace(/[^.]*$/, signature),
    sign({}, { iss: 'elsewhere' }),
    sign({}, { aud: 'elsewhere' }),
    sign({}, { aud: 'elsewhere', exp: 1 }),
    sign({}, { exp: undefined }),
    sign({}, { exp: 1 }, 'another key'),
    sign({ kid: claims.jti }, {}),
    'x'.repeat(8000),
  ]) {
    expect(await statusWith(token)).toBe(404);
  }
});

test('ten failures give 429 for 15 minutes, for that username only, even when sent together', async () => {
  await api.user('target', 'reader');
  const burst = statuses(await inParallel(10, () => logIn('Target', 'guess')));
  expect(burst).toEqual(burst.map(() => 401));
  const refused = await logIn('target', PASSWORD);
  expect([refused.status, Number(refused.headers['retry-after']) > 800]).toEqual([429, true]);
  expect((await logIn('admin', PASSWORD)).status).toBe(200);
  api.pass(15 * 60_000 + 2000);
  expect((await logIn('target', PASSWORD)).status).toBe(200);
});

test('keys rotate by themselves, and a token from before works after', async () => {
  api.pass(8 * 86_400_000);
  const { token } = await api.logIn('admin');
  expect(partsOf(token)[0].kid).not.toBe(partsOf(api.admin.token)[0].kid);
  expect([await statusWith(api.admin.token), await statusWith(token)]).toEqual([200, 200]);
});
