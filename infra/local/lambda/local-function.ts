import { randomBytes, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { transformSync } from 'esbuild';
import { modulePath } from '../../package-root.ts';
import { offlineEnvironment } from '../offline.ts';
import type { Cost, Identity } from '../services/call.ts';
import type { Completion, Invocation, Report, RuntimeSetup } from './runtime.ts';

/** The most that an event or a result may weigh. */
export const PAYLOAD_BYTES = 6_291_456;
/** Further invocations wait, where AWS would start more instances. */
const MOST_INSTANCES = 16;
const IDLE_MS = 120_000;
/** Lambda starts Node with these. */
const LAMBDA_FLAGS = ['--no-experimental-require-module', '--no-experimental-detect-module'];

export interface FunctionConfig {
  name: string;
  entry: string;
  exportName: string;
  /** Without one, the function acts as the operator. */
  role?: string;
  environment: Record<string, string>;
  timeoutMs: number;
  memoryMiB: number;
}

export interface Host {
  endpoint: string;
  identities: Map<string, Identity>;
  clock: Float64Array;
  log: (name: string, line: string) => void;
  /** Lets a test tell a function that it has less time left than its time-out. */
  timeLeft?: (name: string) => number | undefined;
}

export type Outcome = (Completion | { timedOut: true }) & { cost: Cost };

interface Instance {
  worker: Worker;
  sent: Int32Array;
  identity: Identity;
  onOutcome?: (outcome: Completion | { timedOut: true }) => void;
  retirement?: NodeJS.Timeout;
}

let runtime: URL | undefined;

/** Compiled once, or every thread would load Node's TypeScript stripper before it started. */
function runtimeModule(): URL {
  const compile = (): string =>
    transformSync(readFileSync(modulePath('infra/local/lambda/runtime')), { loader: 'ts' }).code;
  runtime ??= new URL(`data:text/javascript,${encodeURIComponent(compile())}`);
  return runtime;
}

const noCost = (): Cost => ({ calls: 0, read: 0, write: 0 });

/** A function's instances. Each is a thread with its own environment and identity, serving one event at a time. */
export class LocalFunction {
  readonly config: FunctionConfig;
  readonly #host: Host;
  readonly #instances = new Set<Instance>();
  readonly #waiting: (() => void)[] = [];
  #stopped = false;

  constructor(config: FunctionConfig, host: Host) {
    this.config = config;
    this.#host = host;
  }

  async invoke(event: string): Promise<Outcome> {
    let instance = this.#free();
    while (!instance && !this.#stopped) {
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
      instance = this.#free();
    }
    if (!instance) return { error: 'The stack is stopping', cost: noCost() };

    const { worker, identity, sent } = instance;
    const { timeoutMs, name } = this.config;
    const cost = noCost();
    identity.cost = cost;
    clearTimeout(instance.retirement);
    const { promise, resolve } = Promise.withResolvers<Completion | { timedOut: true }>();
    instance.onOutcome = resolve;
    const timer = setTimeout(() => {
      resolve({ timedOut: true });
      identity.kill();
    }, timeoutMs);
    const told = this.#host.timeLeft?.(name) ?? timeoutMs;
    worker.postMessage({ event, requestId: randomUUID(), timeoutMs: told } satisfies Invocation);
    Atomics.add(sent, 0, 1);
    Atomics.notify(sent, 0);
    const outcome = await promise;
    clearTimeout(timer);
    instance.onOutcome = undefined;
    instance.retirement = setTimeout(identity.kill, IDLE_MS).unref();
    this.#waiting.shift()?.();
    if (!('result' in outcome) && !this.#stopped) {
      this.#host.log(
        name,
        JSON.stringify({ level: 'ERROR', message: 'error' in outcome ? outcome.error : 'Timed out' }),
      );
    }
    return { ...outcome, cost };
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    for (const wake of this.#waiting.splice(0)) wake();
    await Promise.all([...this.#instances].map(({ worker }) => worker.terminate()));
  }

  #free(): Instance | undefined {
    if (this.#stopped) return undefined;
    return (
      [...this.#instances].find(({ onOutcome }) => !onOutcome) ??
      (this.#instances.size < MOST_INSTANCES ? this.#start() : undefined)
    );
  }

  #start(): Instance {
    const { name, entry, exportName, role, environment, memoryMiB } = this.config;
    const { endpoint, identities, clock, log } = this.#host;
    const key = `LOCAL${randomBytes(8).toString('hex').toUpperCase()}`;
    const sent = new Int32Array(new SharedArrayBuffer(4));
    const worker = new Worker(runtimeModule(), {
      workerData: { entry, exportName, functionName: name, clock, sent } satisfies RuntimeSetup,
      env: {
        ...environment,
        ...offlineEnvironment(endpoint, key),
        AWS_LAMBDA_FUNCTION_NAME: name,
        ...(process.env.NODE_COMPILE_CACHE && { NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE }),
        LAMBDA_TASK_ROOT: dirname(entry),
      },
      resourceLimits: { maxOldGenerationSizeMb: memoryMiB },
      execArgv: LAMBDA_FLAGS,
    });
    const end = (error: string): void => {
      this.#instances.delete(instance);
      instance.onOutcome?.({ error });
    };
    const kill = (): void => {
      end('The function was killed');
      void worker.terminate();
    };
    const instance: Instance = { worker, sent, identity: { name, role: role ?? '', cost: noCost(), kill } };
    if (role) identities.set(key, instance.identity);
    worker.on('message', (report: Report) =>
      'output' in report ? log(name, report.output.trimEnd()) : instance.onOutcome?.(report),
    );
    worker.on('error', (error: Error) => end(error.stack ?? error.message));
    worker.on('exit', () => end('The function exited'));
    this.#instances.add(instance);
    return instance;
  }
}
