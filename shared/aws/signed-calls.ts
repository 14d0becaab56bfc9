import http from 'node:http';
import https from 'node:https';
import { defaultProvider } from '@aws-sdk/credential-provider-node';
import aws4 from 'aws4';
import { environment } from '../settings.ts';
import { agentFor, isStaleConnection } from './connections.ts';
import { invocationSignal } from './invocation.ts';
import { backOff, isThrottling, isTransient } from './retry.ts';

// Calls to AWS without the SDK's clients, each of which would be half of a cold start.

type Service = 'dynamodb' | 's3';

interface Call {
  service: Service;
  url: URL;
  method: 'GET' | 'POST';
  headers: Record<string, string>;
  body?: Buffer;
  /** For how many milliseconds the service may be silent. */
  patience: number;
}

/** A throttled table needs a few seconds to catch up. */
const MOST_ATTEMPTS = { throttled: 8, other: 5 };

let credentials: ReturnType<typeof defaultProvider> | undefined;

/** An endpoint that the environment names in place of AWS's own. */
export const ownEndpoint = (service: Service): string | undefined =>
  process.env[`AWS_ENDPOINT_URL_${service.toUpperCase()}`] || process.env.AWS_ENDPOINT_URL;

export function regionalHost(service: Service): string {
  const name = process.env.AWS_USE_FIPS_ENDPOINT === 'true' ? `${service}-fips` : service;
  return `${name}.${environment('AWS_REGION')}.${environment('URL_SUFFIX')}`;
}

/** Gives what has come. With a known length no chunk is held, which spares a large answer much garbage collection. */
function collect(response: http.IncomingMessage): () => Buffer {
  const whole = Buffer.allocUnsafe(Number(response.headers['content-length'] ?? 0));
  const chunks: Buffer[] = [];
  let filled = 0;
  response.on('data', (chunk: Buffer) => {
    if (whole.length > 0) filled += chunk.copy(whole, filled);
    else chunks.push(chunk);
  });
  return () => (whole.length > 0 ? whole.subarray(0, filled) : Buffer.concat(chunks));
}

/** One attempt, which fails unless the whole answer arrives. */
export async function send({ url, patience, ...call }: Call): Promise<{ status: number; body: Buffer }> {
  credentials ??= defaultProvider();
  const { method, headers } = aws4.sign(
    { ...call, region: environment('AWS_REGION'), host: url.host, path: url.pathname },
    await credentials(),
  );
  const signal = invocationSignal();
  signal?.throwIfAborted();
  const transport = url.protocol === 'http:' ? http : https;
  const agent = agentFor(url.protocol);
  const { promise, resolve, reject } = Promise.withResolvers<{ status: number; body: Buffer }>();
  const request = transport.request(url, { method, headers, agent, signal }, (response) => {
    const body = collect(response);
    response.on('data', () => timer.refresh());
    response.on('end', () => resolve({ status: response.statusCode ?? 0, body: body() }));
    response.on('error', reject);
  });
  const giveUp = (): unknown =>
    request.destroy(Object.assign(new Error(`${url.host} did not answer in time`), { name: 'TimeoutError' }));
  const timer = setTimeout(giveUp, patience);
  request.on('error', reject).end(call.body);
  return promise.finally(() => clearTimeout(timer));
}

/** Repeats a call after a failure that may pass. */
export async function withRetries<T>(call: (isRetry: boolean) => Promise<T>): Promise<T> {
  let attempts = 0;
  for (let isRetry = false; ; isRetry = true) {
    try {
      return await call(isRetry);
    } catch (error) {
      if (isStaleConnection(error)) continue;
      const throttled = isThrottling(error);
      if (!isTransient(error) || ++attempts >= MOST_ATTEMPTS[throttled ? 'throttled' : 'other']) throw error;
      await backOff(attempts + (throttled ? 2 : 0));
    }
  }
}
