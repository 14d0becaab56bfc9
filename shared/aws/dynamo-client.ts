import http from 'node:http';
import https from 'node:https';
import type * as Sdk from '@aws-sdk/client-dynamodb';
import { defaultProvider } from '@aws-sdk/credential-provider-node';
import aws4 from 'aws4';
import { environment } from '../settings.ts';
import { SECOND } from '../time.ts';
import { invocationSignal } from './invocation.ts';
import { backOff, isThrottling, isTransient } from './retry.ts';

// DynamoDB takes and gives plain JSON. The SDK's client would be half of a cold start, and most of an import's
// processor time, so only its types are used. docs/performance.md has the profile.

interface Actions {
  GetItem: [Sdk.GetItemInput, Sdk.GetItemOutput];
  BatchGetItem: [Sdk.BatchGetItemInput, Sdk.BatchGetItemOutput];
  TransactGetItems: [Sdk.TransactGetItemsInput, Sdk.TransactGetItemsOutput];
  Query: [Sdk.QueryInput, Sdk.QueryOutput];
  Scan: [Sdk.ScanInput, Sdk.ScanOutput];
  UpdateItem: [Sdk.UpdateItemInput, Sdk.UpdateItemOutput];
  BatchWriteItem: [Sdk.BatchWriteItemInput, Sdk.BatchWriteItemOutput];
  TransactWriteItems: [Sdk.TransactWriteItemsInput, Sdk.TransactWriteItemsOutput];
}

const REQUEST_TIME = 5 * SECOND;
/** A throttled table needs a few seconds to catch up. */
const MOST_ATTEMPTS = { throttled: 8, other: 5 };

/** What DynamoDB has refused. It has the name that DynamoDB gives it. */
export class DynamoError extends Error {
  readonly status: number;
  /** For a cancelled transaction, why each of its items was. */
  readonly reasons: string[];
  /** Whether an attempt before this one was made, which may have been applied unheard. */
  wasRetried = false;

  constructor(status: number, text: string) {
    const body = (/^\{.*\}\s*$/s.test(text) ? JSON.parse(text) : {}) as Partial<
      Record<'__type' | 'message' | 'Message', string> & { CancellationReasons: Sdk.CancellationReason[] }
    >;
    super(body.message ?? body.Message ?? `DynamoDB answered ${status}`);
    this.name = body.__type?.split('#').at(-1) ?? 'DynamoError';
    this.status = status;
    this.reasons = (body.CancellationReasons ?? []).map(({ Code }) => Code ?? 'None');
  }
}

interface Connection {
  url: URL;
  region: string;
  transport: typeof http | typeof https;
  agent: http.Agent;
  credentials: ReturnType<typeof defaultProvider>;
}

let connection: Connection | undefined;

function connect(): Connection {
  const { AWS_ENDPOINT_URL_DYNAMODB, AWS_ENDPOINT_URL, AWS_USE_FIPS_ENDPOINT } = process.env;
  const region = environment('AWS_REGION');
  const service = AWS_USE_FIPS_ENDPOINT === 'true' ? 'dynamodb-fips' : 'dynamodb';
  const url = new URL(
    AWS_ENDPOINT_URL_DYNAMODB || AWS_ENDPOINT_URL || `https://${service}.${region}.${environment('URL_SUFFIX')}`,
  );
  const transport = url.protocol === 'http:' ? http : https;
  const agent = new transport.Agent({ keepAlive: true, maxSockets: 50 });
  return { url, region, transport, agent, credentials: defaultProvider() };
}

async function post(action: string, body: Buffer): Promise<string> {
  connection ??= connect();
  const { url, region, transport, agent, credentials } = connection;
  const headers = { 'Content-Type': 'application/x-amz-json-1.0', 'X-Amz-Target': `DynamoDB_20120810.${action}` };
  const signed = aws4.sign(
    { service: 'dynamodb', region, method: 'POST', host: url.host, path: url.pathname, headers, body },
    await credentials(),
  );
  const signal = invocationSignal();
  signal?.throwIfAborted();
  const { promise, resolve, reject } = Promise.withResolvers<[status: number, body: Buffer]>();
  const request = transport.request(url, { method: 'POST', headers: signed.headers, agent, signal }, (response) => {
    const chunks: Buffer[] = [];
    response.on('data', (chunk: Buffer) => chunks.push(chunk));
    response.on('end', () => resolve([response.statusCode ?? 0, Buffer.concat(chunks)]));
    response.on('error', reject);
  });
  const giveUp = (): unknown =>
    request.destroy(Object.assign(new Error('DynamoDB did not answer in time'), { name: 'TimeoutError' }));
  const timer = setTimeout(giveUp, REQUEST_TIME);
  request.on('error', reject).end(body);
  const [status, answer] = await promise.finally(() => clearTimeout(timer));
  if (status !== 200) throw new DynamoError(status, answer.toString());
  return answer.toString();
}

/** Makes a call, and repeats it after a failure that may pass. Binary values are base64 text in both directions. */
export async function callDynamo<Action extends keyof Actions>(
  action: Action,
  input: Actions[Action][0],
): Promise<Actions[Action][1]> {
  const body = Buffer.from(JSON.stringify(input));
  for (let attempt = 1; ; attempt++) {
    try {
      return JSON.parse(await post(action, body));
    } catch (error) {
      if (error instanceof DynamoError) error.wasRetried = attempt > 1;
      const throttled = isThrottling(error);
      if (!isTransient(error) || attempt >= MOST_ATTEMPTS[throttled ? 'throttled' : 'other']) throw error;
      await backOff(attempt + (throttled ? 2 : 0));
    }
  }
}
