import { CreateTableCommand, DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import aws4 from 'aws4';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { offlineEnvironment } from '../../infra/local/offline.ts';
import { freePort, start } from '../support/processes.ts';

// The local stack checks no signature but a presigned URL's. moto is someone else's reading of SigV4 and of both services.

const [TableName, Bucket, region] = ['books', 'files', 'us-east-1'];
const BYTES = Buffer.from('0123456789');
const Key = { pk: { S: 'book#Ñandú 星 😀' } };
let moto;
let endpoint;
let session;

async function query(service, Version, parameters) {
  const { host } = new URL(endpoint);
  const body = `${new URLSearchParams({ Version, ...parameters })}`;
  const { headers } = aws4.sign({ service, region, host, body }, { accessKeyId: 'dummy', secretAccessKey: 'dummy' });
  return (await fetch(endpoint, { method: 'POST', headers, body })).text();
}

/** After these, moto checks every call. */
const UNCHECKED_CALLS = 3;

async function assumeRole() {
  const policy = (statement) =>
    JSON.stringify({ Version: '2012-10-17', Statement: [{ Effect: 'Allow', ...statement }] });
  const [RoleName, iam] = ['function', (parameters) => query('iam', '2010-05-08', parameters)];
  const trust = policy({ Principal: { AWS: '*' }, Action: 'sts:AssumeRole' });
  const [, RoleArn] = /<Arn>(.*?)</.exec(
    await iam({ Action: 'CreateRole', RoleName, AssumeRolePolicyDocument: trust }),
  );
  const PolicyDocument = policy({ Action: ['dynamodb:*', 's3:*'], Resource: '*' });
  await iam({ Action: 'PutRolePolicy', RoleName, PolicyName: 'data', PolicyDocument });
  const xml = await query('sts', '2011-06-15', { Action: 'AssumeRole', RoleArn, RoleSessionName: 'test' });
  const part = (name) => new RegExp(`<${name}>(.*?)<`).exec(xml)[1];
  return {
    accessKeyId: part('AccessKeyId'),
    secretAccessKey: part('SecretAccessKey'),
    sessionToken: part('SessionToken'),
  };
}

/** The project's own clients, loaded anew, since they keep their credentials. */
async function clientsAs({ accessKeyId, secretAccessKey, sessionToken }) {
  const own = {
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
    AWS_SESSION_TOKEN: sessionToken,
  };
  for (const name of Object.keys(process.env).filter((one) => one.startsWith('AWS_'))) vi.stubEnv(name, undefined);
  for (const variable of Object.entries({ ...offlineEnvironment(endpoint), ...own, BUCKET: Bucket }))
    vi.stubEnv(...variable);
  vi.resetModules();
  return {
    ...(await import('../../shared/aws/dynamo-client.ts')),
    ...(await import('../../shared/aws/s3/get-object.ts')),
  };
}

beforeAll(async () => {
  const port = await freePort();
  endpoint = `http://127.0.0.1:${port}`;
  const env = { INITIAL_NO_AUTH_ACTION_COUNT: `${UNCHECKED_CALLS}` };
  moto = start(process.env.MOTO_SERVER ?? 'moto_server', ['-H', '127.0.0.1', '-p', `${port}`], { env });
  await Promise.race([moto.ended, vi.waitUntil(() => moto.output.stderr.includes('Running on'), { timeout: 60_000 })]);
  session = await assumeRole();

  const options = { endpoint, region, credentials: { ...session } };
  const table = {
    TableName,
    BillingMode: 'PAY_PER_REQUEST',
    KeySchema: [{ AttributeName: 'pk', KeyType: 'HASH' }],
    AttributeDefinitions: [{ AttributeName: 'pk', AttributeType: 'S' }],
  };
  await new DynamoDBClient(options).send(new CreateTableCommand(table));
  const s3 = new S3Client({ ...options, forcePathStyle: true });
  await s3.send(new CreateBucketCommand({ Bucket }));
  await s3.send(new PutObjectCommand({ Bucket, Key: 'search/replica.bin', Body: BYTES }));
});
afterAll(() => moto?.child.kill());

test('every action of the DynamoDB client is accepted, with text beyond ASCII and with bytes', async () => {
  const { callDynamo } = await clientsAs(session);
  const Item = { ...Key, data: { B: Buffer.from([0, 255, 128]).toString('base64') } };
  await callDynamo('BatchWriteItem', { RequestItems: { [TableName]: [{ PutRequest: { Item } }] } });
  const one = { ExpressionAttributeValues: { ':n': { N: '1' } } };
  const add = { TableName, Key, UpdateExpression: 'ADD copies :n', ...one };
  await callDynamo('UpdateItem', add);
  await callDynamo('TransactWriteItems', { TransactItems: [{ Update: add }] });

  const byKey = { KeyConditionExpression: 'pk = :pk', ExpressionAttributeValues: { ':pk': Key.pk } };
  const reads = [
    (await callDynamo('GetItem', { TableName, Key })).Item,
    (await callDynamo('BatchGetItem', { RequestItems: { [TableName]: { Keys: [Key] } } })).Responses[TableName][0],
    (await callDynamo('TransactGetItems', { TransactItems: [{ Get: { TableName, Key } }] })).Responses[0].Item,
    (await callDynamo('Query', { TableName, ...byKey })).Items[0],
    (await callDynamo('Scan', { TableName })).Items[0],
  ];
  expect(reads).toEqual(reads.map(() => ({ ...Item, copies: { N: '2' } })));
});

test('its refusals have their names, and a cancelled transaction its reasons', async () => {
  const { callDynamo } = await clientsAs(session);
  const check = (pk, test) => ({
    ConditionCheck: { TableName, Key: { pk: { S: pk } }, ConditionExpression: `${test}(pk)` },
  });
  const TransactItems = [check('one', 'attribute_not_exists'), check('two', 'attribute_exists')];
  await expect(callDynamo('TransactWriteItems', { TransactItems })).rejects.toMatchObject({
    name: 'TransactionCanceledException',
    reasons: ['None', 'ConditionalCheckFailed'],
  });
  await expect(callDynamo('GetItem', { TableName: 'none', Key })).rejects.toMatchObject({
    name: 'ResourceNotFoundException',
  });
});

test('an object is read whole and by range, and a missing one is no error', async () => {
  const { getObject } = await clientsAs(session);
  expect([
    await getObject('search/replica.bin'),
    await getObject('search/replica.bin', { start: 2, end: 5 }),
    await getObject('search/none'),
  ]).toEqual([BYTES, Buffer.from('234'), undefined]);
});

test.each(['secretAccessKey', 'sessionToken'])('the check is on: a wrong %s is refused', async (part) => {
  const { callDynamo, getObject } = await clientsAs({ ...session, [part]: 'wrong' });
  const refused = { status: expect.toBeOneOf([400, 403]) };
  await expect(callDynamo('GetItem', { TableName, Key })).rejects.toMatchObject(refused);
  await expect(getObject('search/replica.bin')).rejects.toMatchObject(refused);
});
