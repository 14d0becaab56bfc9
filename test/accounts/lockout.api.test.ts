import { beforeAll, expect, test } from 'vitest';
import { PASSWORD, useStack } from '../support/stack.ts';

const api = useStack();
const logIn = (username, password, headers) => api.anonymous.post('/login', { username, password }, headers);
const from = (address) => ({ 'x-test-address': address });
const deviceOf = async (username) => ({ 'device-token': (await logIn(username, PASSWORD)).headers['device-token'] });

async function guess(username, headers = () => ({})) {
  for (let n = 0; n < 10; n++) expect((await logIn(username, `guess ${n}`, headers(n))).status).toBe(401);
}

beforeAll(() => {
  api.stack.gateway.reshape = (event) => {
    event.requestContext.identity.sourceIp = event.headers['x-test-address'] ?? '192.0.2.1';
    return event;
  };
});

test('guesses from the same address do not lock out a device that has signed in before', async () => {
  await Promise.all(['librarian', 'pupil'].map((name) => api.user(name, 'editor')));
  const [own, others] = [await deviceOf('librarian'), await deviceOf('pupil')];
  await guess('librarian');
  const forged = { 'device-token': own['device-token'].replace(/^./, '~') };
  for (const headers of [{}, others, forged]) expect((await logIn('librarian', PASSWORD, headers)).status).toBe(429);
  expect((await logIn('librarian', PASSWORD, own)).status).toBe(200);
  await guess('librarian', () => own);
  expect((await logIn('librarian', PASSWORD, own)).status).toBe(429);
});

test('a new password lifts the lock', async () => {
  await api.user('forgetful', 'reader');
  await guess('forgetful');
  expect((await logIn('forgetful', PASSWORD)).status).toBe(429);
  await api.admin.put('/users/forgetful', { password: 'a brand new password' });
  expect((await logIn('forgetful', 'a brand new password')).status).toBe(200);
});

test('the addresses of one IPv6 subscriber count as one', async () => {
  await api.user('remote', 'reader');
  await guess('remote', (n) => from(`2001:db8:0:1::${n + 1}`));
  expect((await logIn('remote', PASSWORD, from('2001:db8:0:1:ffff::1'))).status).toBe(429);
  expect((await logIn('remote', PASSWORD, from('2001:db8:0:2::1'))).status).toBe(200);
});
