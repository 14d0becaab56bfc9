import { failure } from '../../infra/local/services/call.ts';
import { cancellation } from '../../infra/local/services/dynamo-backends.ts';

/** An error that the SDK does not retry. */
export const refusal = (call) => failure(call, 'InjectedFault', 'Injected by a test');

/** The faults that have yet to strike, each with the place in a test that made it. */
const waiting = new Map();

/** A race that never came about has proved nothing, so a stack asks for these after each test. */
export function takeUnstruck() {
  const places = [...waiting.values()];
  waiting.clear();
  return places;
}

/** An interceptor that gives the calls that match to `strike`, and lets all others through. */
export function onEvery(matches, strike, { mayMiss = false } = {}) {
  const interceptor = (call, proceed) => {
    if (!matches(call)) return proceed(call);
    interceptor.struck = true;
    waiting.delete(interceptor);
    return strike(call, proceed);
  };
  if (!mayMiss) waiting.set(interceptor, /[\w.-]+\.test\.ts:\d+/.exec(new Error().stack)?.[0] ?? `${matches}`);
  return interceptor;
}

export function onFirst(matches, strike, options) {
  const interceptor = onEvery((call) => !interceptor.struck && matches(call), strike, options);
  return interceptor;
}

export const killBefore = async (call) => call.caller.kill();
export const killAfter = async (call, proceed) => void (await proceed(call).then(call.caller.kill));
export const loseReply = async (call, proceed) => void (await proceed(call));

/** Cancels a transaction for the given reason on its first item. */
export const cancel = (call, reason) =>
  cancellation(
    call,
    call.input.TransactItems.map((_, n) => (n === 0 ? reason : 'None')),
  );

export const writes = (call, text) => call.action === 'TransactWriteItems' && JSON.stringify(call.input).includes(text);

export const readsChore = ({ action, input }) => action.includes('Get') && JSON.stringify(input).includes('"chores"');

/**
 * Sends a request, and holds its first transaction that has `text` in it half landed: the items whose "pk sk"
 * matches `first` can be read, and the rest cannot. `meanwhile` runs in that state. The rest lands when that ends, or
 * is seen to wait for it. Gives the results of both.
 */
export async function tearing(api, { text, first }, send, meanwhile) {
  const waits = Promise.withResolvers();
  let during;
  let conflicts = 0;
  const between = () => {
    during = meanwhile();
    return Promise.race([during.catch(() => {}), waits.promise]);
  };
  const tear = onFirst(
    (call) => writes(call, text),
    (call, proceed) => proceed({ ...call, tear: { first: (pk, sk) => first.test(`${pk} ${sk}`), between } }),
  );
  api.intercept(async (call, proceed) => {
    const answer = await tear(call, proceed);
    if (during && answer.body.CancellationReasons && ++conflicts === 2) waits.resolve();
    return answer;
  });
  const sent = await send();
  if (!during) throw new Error(`No transaction had ${text} in it`);
  return [sent, await during];
}

/** Sends a request, and runs `meanwhile` just before its first call that `matches`. Gives the results of both. */
export async function overtaken(api, matches, send, meanwhile) {
  let during;
  api.intercept(
    onFirst(matches, async (call, proceed) => {
      during = meanwhile();
      await during.catch(() => {});
      return proceed(call);
    }),
  );
  const sent = await send();
  if (!during) throw new Error('The request made no such call');
  return [sent, await during];
}
