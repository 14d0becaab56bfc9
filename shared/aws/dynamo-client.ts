import type * as Sdk from '@aws-sdk/client-dynamodb';
import { SECOND } from '../time.ts';
import { ownEndpoint, regionalHost, send, withRetries } from './signed-calls.ts';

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

/** What DynamoDB has refused. It has the name that DynamoDB gives it. */
export class DynamoError extends Error {
  readonly status: number;
  /** For a cancelled transaction, why each of its items was. */
  readonly reasons: string[];
  /** Whether an attempt before this one was made, which may have been applied unheard. */
  readonly wasRetried: boolean;

  constructor(status: number, text: string, wasRetried: boolean) {
    const body = (/^\{.*\}\s*$/s.test(text) ? JSON.parse(text) : {}) as Partial<
      Record<'__type' | 'message' | 'Message', string> & { CancellationReasons: Sdk.CancellationReason[] }
    >;
    super(body.message ?? body.Message ?? `DynamoDB answered ${status}`);
    this.name = body.__type?.split('#').at(-1) ?? 'DynamoError';
    this.status = status;
    this.wasRetried = wasRetried;
    this.reasons = (body.CancellationReasons ?? []).map(({ Code }) => Code ?? 'None');
  }
}

let endpoint: URL | undefined;

/** Makes a call, and repeats it after a failure that may pass. Binary values are base64 text in both directions. */
export async function callDynamo<Action extends keyof Actions>(
  action: Action,
  input: Actions[Action][0],
): Promise<Actions[Action][1]> {
  endpoint ??= new URL(ownEndpoint('dynamodb') || `https://${regionalHost('dynamodb')}`);
  const headers = { 'Content-Type': 'application/x-amz-json-1.0', 'X-Amz-Target': `DynamoDB_20120810.${action}` };
  const call = { url: endpoint, headers, body: Buffer.from(JSON.stringify(input)), patience: 5 * SECOND };
  return withRetries(async (isRetry) => {
    const { status, body } = await send({ service: 'dynamodb', method: 'POST', ...call });
    if (status !== 200) throw new DynamoError(status, body.toString(), isRetry);
    return JSON.parse(body.toString());
  });
}
