import { expect, test, vi } from 'vitest';
import { failure } from '../../infra/local/services/call.ts';
import { onEvery, onFirst, overtaken, refusal, writes } from '../support/faults.ts';
import { indexing } from '../support/replica.ts';
import { useStack } from '../support/stack.ts';

// A message is only a nudge. One that is repeated, late or about nothing must change no task.

const api = useStack();
const byWorker = (text) => (call) => call.caller?.name === 'worker' && writes(call, text);
const idOf = ({ headers }) => headers.location.split('/').at(-1);
const logged = (message, taskId) =>
  api.logs.filter(({ line }) => line.includes(message) && line.includes(taskId)).length;
const send = (queue, taskId) =>
  api.asOperator('sqs', 'SendMessage', {
    QueueUrl: api.nameOf('SQS::Queue', queue),
    MessageBody: JSON.stringify({ taskId, steps: 99 }),
  });

/** Resolves when the poller has seen a message through. */
function handled() {
  const done = Promise.withResolvers();
  api.intercept((call, proceed) =>
    proceed(call).finally(() => /DeleteMessage|ChangeMessageVisibility/.test(call.action) && done.resolve()),
  );
  return done.promise;
}

/** Runs `meanwhile` with the id of a task whose worker is about to write its book. */
async function whileWorking(title, meanwhile) {
  let accepted;
  const start = () => {
    accepted = api.admin.post('/books', [{ title }]);
    return api.admin.finish(accepted);
  };
  const [answer] = await overtaken(api, byWorker(title), start, async () => meanwhile(idOf(await accepted)));
  return { answer, id: idOf(await accepted) };
}

test('a twin of a message leaves a task to the worker that has it', async () => {
  const { answer, id } = await whileWorking('Twin', (taskId) => Promise.all([handled(), send('QueuesTasks', taskId)]));
  expect([answer.status, logged('A slice begins', id)]).toEqual([200, 1]);
});

test('a worker whose task is cancelled stops without a failure, and cancelling again is harmless', async () => {
  let stopped;
  const { answer, id } = await whileWorking('Cancelled', async (taskId) => {
    await api.admin.delete(`/tasks/${taskId}`);
    stopped = handled();
  });
  await stopped;
  expect([answer.status, logged('A slice failed', id), (await api.admin.delete(`/tasks/${id}`)).status]).toEqual([
    409, 0, 204,
  ]);
});

test('a dead letter does not fail a task that has ended', async () => {
  const accepted = await api.admin.post('/books', [{ title: 'Ended' }]);
  await api.admin.finish(accepted);
  await send('DeadLetters', idOf(accepted));
  await api.sweep();
  expect([logged('A dead letter', idOf(accepted)), (await api.admin.finish(accepted)).status]).toEqual([1, 200]);
});

test('the sweeper sends no message for a task that has just ended, and starts none of its own without a cause', async () => {
  await indexing(api);
  api.intercept(onFirst(({ action }) => action === 'SendMessage', refusal));
  const { location } = (await api.admin.post('/books', [{ title: 'Unsent' }])).headers;
  api.pass(60_000);
  const actions = [];
  const readsTask = (call) =>
    call.caller?.name === 'sweeper' && actions.push(call.action) && call.input.Key?.sk.S === 'task';
  api.intercept(onEvery(readsTask, (call, proceed) => api.admin.delete(location).then(() => proceed(call))));
  await api.sweep();
  expect([actions.includes('GetItem'), actions.includes('SendMessage')]).toEqual([true, false]);
});

test('a task whose input has gone ends at once, and says so', async () => {
  api.expectsServerErrors = true;
  api.intercept(
    onFirst(
      ({ action }) => action === 'GetObject',
      async (call) => failure(call, 'NoSuchKey', 'Gone', 404),
    ),
  );
  expect((await api.admin.finish(api.admin.post('/books', [{ title: 'Lost' }]))).body.message).toContain(
    'input of the task is gone',
  );
});

test('a worker that has lost its reindex does not take the lists back to an earlier state', async () => {
  await api.admin.book({ title: 'Listed' });
  await api.restart({ locales: ['sv'] });
  const stateOf = async () => (await api.traces('"state"')).find(({ pk }) => pk === 'catalog');
  let finished;
  let stopped;
  let token;
  const zombie = onFirst(byWorker('"sk":{"S":"state"}'), async (call, proceed) => {
    token = call.input.ClientRequestToken;
    api.pass(60_000);
    await api.sweep();
    await vi.waitUntil(async () => (await api.admin.walk('/tasks?owner=*&type=reindex&state=done')).length > 0, 30_000);
    finished = await stateOf();
    stopped = await proceed(call);
    return stopped;
  });
  // The SDK tires of waiting and sends the call again, which must not get through sooner.
  api.intercept((call, proceed) =>
    token && call.input.ClientRequestToken === token ? refusal(call) : zombie(call, proceed),
  );
  await api.sweep();
  await vi.waitUntil(() => stopped, 40_000);
  expect([finished.ready, await stateOf()]).toEqual([['sv@1'], finished]);
});
