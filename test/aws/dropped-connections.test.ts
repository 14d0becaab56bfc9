import { expect, onTestFinished, test, vi } from 'vitest';
import { offlineEnvironment } from '../../infra/local/offline.ts';
import { sendMessage } from '../../shared/aws/queue.ts';
import { getItem } from '../../shared/aws/reads.ts';
import { putObject } from '../../shared/aws/s3/bucket.ts';
import { getObject } from '../../shared/aws/s3/get-object.ts';
import { inParallel } from '../support/client.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();
const POOL = 32;

test.each([
  ['our DynamoDB client', () => getItem({ table: 'catalog', pk: 'none', sk: 'none' })],
  ['our S3 GET', () => getObject('work/none')],
  ['the SDK’s S3 client', () => putObject('work/some', Buffer.from('Bytes'))],
  ['the SDK’s SQS client', () => sendMessage({})],
])('%s gets through at once when a whole pool of idle connections has been dropped', async (_, call) => {
  const environment = {
    ...offlineEnvironment(api.stack.host.endpoint),
    CATALOG_TABLE: api.nameOf('DynamoDB::Table', 'Catalog'),
    BUCKET: api.nameOf('S3::Bucket', 'Files'),
    QUEUE_URL: api.nameOf('SQS::Queue', 'Dead'),
  };
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
  onTestFinished(vi.unstubAllEnvs);
  // No call is answered before all have come, so each has a connection of its own.
  const all = Promise.withResolvers();
  let arrived = 0;
  api.intercept((given, proceed) => {
    if (given.caller) return proceed(given);
    if (++arrived === POOL) all.resolve();
    return all.promise.then(() => proceed(given));
  });
  await inParallel(POOL, call);
  expect(api.stack.services.dropConnections()).toBeGreaterThanOrEqual(POOL);

  // The one attempt that is left after four failures must not go to a dropped connection either.
  let failures = 4;
  api.intercept((given, proceed) => (given.caller || failures-- <= 0 ? proceed(given) : undefined));
  await call();
  expect(failures).toBe(-1);
});
