import { GetObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { describe, expect, test, vi } from 'vitest';
import { bucketUrl } from '../../cli/operating/aws-environment.ts';
import { getObject, objectUrl } from '../../shared/aws/s3/get-object.ts';
import { credentials, MISHAPS, scriptedService, signatureBy, signedNames } from './scripted-service.ts';

const [Bucket, Key] = ['library-files', 'files/Ærø 本?+%/1'];
const service = scriptedService('bytes');
const refuse = (status, code) => (response) =>
  response.writeHead(status).end(`<?xml version="1.0"?>\n<Error><Code>${code}</Code><Message>No</Message></Error>`);
const get = async (...answers) => {
  service.script(answers);
  return (await getObject(Key, { start: 3, end: 8 }))?.toString();
};
vi.stubEnv('BUCKET', Bucket);

test('a request names its range, and has the signature that the SDK would give it', async () => {
  expect(await get((response) => response.writeHead(206).end('range'))).toBe('range');
  const [request] = service.requests;
  expect([decodeURIComponent(request.path), request.headers.range]).toEqual([`/${Bucket}/${Key}`, 'bytes=3-7']);
  expect(signedNames(request)).toEqual(['host', 'x-amz-content-sha256', 'x-amz-date', 'x-amz-security-token']);
  expect(request.headers.authorization).toBe(await signatureBy(S3Client, request));
});

test.each([
  ['an internal error', refuse(500, 'InternalError')],
  ['throttling', refuse(503, 'SlowDown')],
  ['a request that timed out', refuse(400, 'RequestTimeout')],
  [
    'fewer bytes than were announced',
    (response) => response.socket.end('HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nby'),
  ],
  ...MISHAPS,
])('an object is fetched again after %s', async (_, answer) => {
  expect([await get(answer), service.requests.length]).toEqual(['bytes', 2]);
});

test.each([{}, { 'content-length': 6 }])(
  'an object that comes in pieces is whole, with the headers %j',
  async (headers) => {
    const inPieces = (response) =>
      response.writeHead(200, headers).write('one', () => setTimeout(() => response.end('two'), 20));
    expect(await get(inPieces)).toBe('onetwo');
  },
);

test('only a missing key gives nothing', async () => {
  expect(await get(refuse(404, 'NoSuchKey'))).toBeUndefined();
  for (const [status, name] of [
    [404, 'NoSuchBucket'],
    [403, 'AccessDenied'],
    [416, 'InvalidRange'],
    [301, 'PermanentRedirect'],
  ]) {
    await expect(get(refuse(status, name))).rejects.toMatchObject({ name, status, message: 'No' });
    expect(service.requests).toHaveLength(1);
  }
});

describe('without a call,', () => {
  const bySdk = async (config) =>
    (await getSignedUrl(new S3Client({ credentials, ...config }), new GetObjectCommand({ Bucket, Key }))).split('?')[0];

  test.each([
    ['us-east-1', 'amazonaws.com', false],
    ['eu-west-3', 'amazonaws.com', false],
    ['us-gov-west-1', 'amazonaws.com', true],
    ['cn-north-1', 'amazonaws.com.cn', false],
  ])('a function in %s has the address that the SDK would use', async (region, suffix, useFipsEndpoint) => {
    vi.stubEnv('AWS_ENDPOINT_URL', undefined);
    vi.stubEnv('AWS_REGION', region);
    vi.stubEnv('URL_SUFFIX', suffix);
    vi.stubEnv('AWS_USE_FIPS_ENDPOINT', `${useFipsEndpoint}`);
    expect(objectUrl(Key).href).toBe(await bySdk({ region, useFipsEndpoint }));
  });

  test('so has an operator’s command, which is told no suffix', async () => {
    vi.stubEnv('AWS_ENDPOINT_URL', undefined);
    vi.stubEnv('AWS_REGION', 'cn-north-1');
    vi.stubEnv('URL_SUFFIX', undefined);
    vi.stubEnv('BUCKET_URL', await bucketUrl(Bucket));
    expect(objectUrl(Key).href).toBe(await bySdk({ region: 'cn-north-1' }));
  });
});
