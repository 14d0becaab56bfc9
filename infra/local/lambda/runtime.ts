import { flushCompileCache } from 'node:module';
import { pathToFileURL } from 'node:url';
import { parentPort, workerData } from 'node:worker_threads';

// The main module of a function's thread: what Lambda's Node runtime is to the function.

export interface RuntimeSetup {
  entry: string;
  exportName: string;
  functionName: string;
  /** Milliseconds by which the stack's clock is ahead, shared with it. */
  clock: Float64Array;
  /** How many invocations have been sent to this thread, shared with the stack. */
  sent: Int32Array;
}

/** Events and results cross as JSON text, as they do on AWS. */
export interface Invocation {
  event: string;
  requestId: string;
  timeoutMs: number;
}

export type Completion = { result: string } | { error: string };

export type Report = Completion | { output: string };

const { entry, exportName, functionName, clock, sent } = workerData as RuntimeSetup;
let answered = 0;

// A thread's own streams need its event loop, which stands still between invocations.
for (const stream of [process.stdout, process.stderr]) {
  stream.write = (text: string | Uint8Array): boolean => {
    parentPort?.postMessage({ output: Buffer.from(text).toString() } satisfies Report);
    return true;
  };
}
const realNow = Date.now;
Date.now = () => realNow() + (clock[0] ?? 0);

const handler = (await import(pathToFileURL(entry).href))[exportName] as (
  event: unknown,
  context: object,
) => Promise<unknown>;
if (handler.length > 2) throw new Error('Node 24 on Lambda refuses a handler that declares three parameters');

parentPort?.on('message', async ({ event, requestId, timeoutMs }: Invocation) => {
  const deadline = realNow() + timeoutMs;
  const context = { awsRequestId: requestId, functionName, getRemainingTimeInMillis: () => deadline - realNow() };
  let completion: Completion;
  try {
    completion = { result: JSON.stringify((await handler(JSON.parse(event), context)) ?? null) };
  } catch (error) {
    completion = { error: (error as Error).stack ?? String(error) };
  }
  parentPort?.postMessage(completion);
  // A thread is ended without notice. Unless NODE_COMPILE_CACHE is set, this does nothing.
  if (answered === 0) flushCompileCache();
  // As on Lambda, whatever the handler has left running is frozen, and goes on at the next invocation.
  Atomics.wait(sent, 0, ++answered);
});
