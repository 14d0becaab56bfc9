import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, test } from 'vitest';
import { asInvocation } from '../../shared/aws/invocation.ts';
import { commitWithOthers } from '../../shared/books/writing/group-commit.ts';
import { onFirst } from '../support/faults.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();

afterEach(() => {
  api.stack.host.timeLeft = undefined;
});

/** Sends a request that runs out of time while it waits for its first call that `matches`, which is then answered. */
async function outOfTime(matches, send) {
  const answered = Promise.withResolvers();
  const stall = onFirst(matches, (call, proceed) => answered.promise.then(() => proceed(call)));
  api.intercept(stall);
  api.stack.host.timeLeft = () => 1500;
  const { status } = await send();
  api.stack.host.timeLeft = undefined;
  answered.resolve();
  expect([status, stall.struck]).toEqual([503, true]);
}

/** Gives what was left running the time to go on, which it has only while its instance serves requests. */
async function keepBusy(path) {
  for (let n = 0; n < 20; n++) await api.admin.get(path).then(() => sleep(10));
}

test('a write that was answered 503 does not go on, and undo a later one', async () => {
  const path = `/books/${(await api.admin.book({ title: 'First' })).id}`;
  await outOfTime(
    ({ action }) => action === 'GetItem',
    () => api.admin.put(path, { title: 'Old' }),
  );
  expect((await api.admin.put(path, { title: 'New' })).status).toBe(204);
  await keepBusy(path);
  expect((await api.admin.get(path)).body).toMatchObject({ title: 'New', version: 2 });
});

test('a request that was answered 503 makes no further call to any service', async () => {
  const query = `uploadId=${(await api.admin.post('/chunkedUpload', 'one')).body.uploadId}`;
  await outOfTime(
    ({ action }) => action === 'PutObject',
    () => api.admin.put(`/chunkedUpload?${query}&offset=3`, 'late'),
  );
  await keepBusy(`/chunkedUpload?${query}`);
  expect((await api.admin.get(`/chunkedUpload?${query}`)).body.offset).toBe(3);
});

test('nor can such work hand a book to the transaction of a later request', async () => {
  const thaw = Promise.withResolvers();
  let late;
  await asInvocation(async () => {
    late = thaw.promise.then(() => commitWithOthers({ epoch: 1, writes: [] }));
  });
  thaw.resolve();
  await expect(late).rejects.toThrow('has been answered');
});
