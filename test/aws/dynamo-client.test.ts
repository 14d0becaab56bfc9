import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { dynamoEndpoint } from '../../cli/operating/aws-environment.ts';
import { callDynamo } from '../../shared/aws/dynamo-client.ts';

const credentials = { accessKeyId: 'KEY', secretAccessKey: 'not a secret', sessionToken: 'a/session+token==' };
let answers = [];
let requests = [];
const server = createServer(async (request, response) => {
  requests.push({ headers: request.headers, body: await text(request) });
  (answers.shift() ?? ((it) => it.end('{"Item":{}}')))(response);
});
const refuse = (status, name) => (response) =>
  response.writeHead(status).end(JSON.stringify({ __type: `com.amazonaws.dynamodb.v20120810#${name}`, message: 'No' }));
const get = (...given) => {
  [answers, requests] = [given, []];
  return callDynamo('GetItem', { TableName: 'books', Key: { pk: { S: 'Ærø 本' } } });
};

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  vi.stubEnv('AWS_ENDPOINT_URL', `http://127.0.0.1:${server.address().port}`);
  vi.stubEnv('AWS_REGION', 'eu-west-3');
  vi.stubEnv('AWS_ACCESS_KEY_ID', credentials.accessKeyId);
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', credentials.secretAccessKey);
  vi.stubEnv('AWS_SESSION_TOKEN', credentials.sessionToken);
});
afterAll(() => server.close().closeAllConnections());

test('a request has the signature that the SDK would give it', async () => {
  await get();
  const [{ headers, body }] = requests;
  const names = /SignedHeaders=([^,]+)/.exec(headers.authorization)[1].split(';');
  expect(names).toEqual(expect.arrayContaining(['host', 'x-amz-security-token', 'x-amz-target']));
  const signer = await new DynamoDBClient({ region: 'eu-west-3', credentials }).config.signer();
  signer.applyChecksum = false;
  const signingDate = new Date(headers['x-amz-date'].replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:'));
  const request = { method: 'POST', path: '/', body, headers: Object.fromEntries(names.map((n) => [n, headers[n]])) };
  expect(headers.authorization).toBe((await signer.sign(request, { signingDate })).headers.authorization);
});

test.each([
  ['an internal error', refuse(500, 'InternalServerError')],
  ['throttling', refuse(400, 'ProvisionedThroughputExceededException')],
  ['a page from a proxy', (response) => response.writeHead(502).end('<h1>Bad Gateway</h1>')],
  ['a dropped connection', (response) => response.destroy()],
  ['half an answer', (response) => response.writeHead(200).write('{"It', () => response.destroy())],
  ['silence', () => {}],
])('a call is repeated after %s', async (_, answer) => {
  expect([await get(answer), requests.length]).toEqual([{ Item: {} }, 2]);
});

test('an answer that takes longer than silence may is waited for while it keeps coming', async () => {
  const slowly = async (response) => {
    for (const piece of ['{"Item"', ':{}'])
      await new Promise((resolve) => response.write(piece, () => setTimeout(resolve, 2800)));
    response.end('}');
  };
  expect([await get(slowly), requests.length]).toEqual([{ Item: {} }, 1]);
});

test('a refusal is not repeated, and says whether an earlier attempt was made', async () => {
  const refusal = refuse(400, 'ValidationException');
  await expect(get(refusal)).rejects.toMatchObject({ name: 'ValidationException', message: 'No', wasRetried: false });
  await expect(get(refuse(500, 'InternalServerError'), refusal)).rejects.toMatchObject({ wasRetried: true });
});

test('a failure that lasts is given up after five attempts', async () => {
  await expect(get(...Array(9).fill(refuse(503, 'ServiceUnavailable')))).rejects.toMatchObject({ status: 503 });
  expect(requests).toHaveLength(5);
});

test.each([
  ['eu-west-3', 'https://dynamodb.eu-west-3.amazonaws.com/'],
  ['cn-north-1', 'https://dynamodb.cn-north-1.amazonaws.com.cn/'],
])('an operator’s command names the endpoint of %s without calling it', async (region, url) => {
  vi.stubEnv('AWS_ENDPOINT_URL', undefined);
  vi.stubEnv('AWS_REGION', region);
  expect(await dynamoEndpoint()).toBe(url);
});
