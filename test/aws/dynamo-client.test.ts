import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { expect, test, vi } from 'vitest';
import { dynamoEndpoint } from '../../cli/operating/aws-environment.ts';
import { callDynamo } from '../../shared/aws/dynamo-client.ts';
import { MISHAPS, scriptedService, signatureBy, signedNames } from './scripted-service.ts';

const service = scriptedService('{"Item":{}}');
const refuse = (status, name) => (response) =>
  response.writeHead(status).end(JSON.stringify({ __type: `com.amazonaws.dynamodb.v20120810#${name}`, message: 'No' }));
const get = (...given) => {
  service.script(given);
  return callDynamo('GetItem', { TableName: 'books', Key: { pk: { S: 'Ærø 本' } } });
};

test('a request has the signature that the SDK would give it', async () => {
  await get();
  const [request] = service.requests;
  expect(signedNames(request)).toEqual(expect.arrayContaining(['host', 'x-amz-security-token', 'x-amz-target']));
  expect(request.headers.authorization).toBe(await signatureBy(DynamoDBClient, request));
});

test.each([
  ['an internal error', refuse(500, 'InternalServerError')],
  ['throttling', refuse(400, 'ProvisionedThroughputExceededException')],
  ...MISHAPS,
  ['silence', () => {}],
])('a call is repeated after %s', async (_, answer) => {
  expect([await get(answer), service.requests.length]).toEqual([{ Item: {} }, 2]);
});

test('an answer that takes longer than silence may is waited for while it keeps coming', async () => {
  const slowly = async (response) => {
    for (const piece of ['{"Item"', ':{}'])
      await new Promise((resolve) => response.write(piece, () => setTimeout(resolve, 2800)));
    response.end('}');
  };
  expect([await get(slowly), service.requests.length]).toEqual([{ Item: {} }, 1]);
});

test('a refusal is not repeated, and says whether an earlier attempt was made', async () => {
  const refusal = refuse(400, 'ValidationException');
  await expect(get(refusal)).rejects.toMatchObject({ name: 'ValidationException', message: 'No', wasRetried: false });
  await expect(get(refuse(500, 'InternalServerError'), refusal)).rejects.toMatchObject({ wasRetried: true });
});

test('a failure that lasts is given up after five attempts', async () => {
  await expect(get(...Array(9).fill(refuse(503, 'ServiceUnavailable')))).rejects.toMatchObject({ status: 503 });
  expect(service.requests).toHaveLength(5);
});

test.each([
  ['eu-west-3', 'https://dynamodb.eu-west-3.amazonaws.com/'],
  ['cn-north-1', 'https://dynamodb.cn-north-1.amazonaws.com.cn/'],
])('an operator’s command names the endpoint of %s without calling it', async (region, url) => {
  vi.stubEnv('AWS_ENDPOINT_URL', undefined);
  vi.stubEnv('AWS_REGION', region);
  expect(await dynamoEndpoint()).toBe(url);
});
