import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, vi } from 'vitest';

const region = 'eu-west-3';
export const credentials = { accessKeyId: 'KEY', secretAccessKey: 'not a secret', sessionToken: 'a/session+token==' };

/** Failures that any service can have, and after which a call is worth repeating. */
export const MISHAPS = [
  ['a page from a proxy', (response) => response.writeHead(502).end('<h1>Bad Gateway</h1>')],
  ['a dropped connection', (response) => response.destroy()],
  ['half an answer', (response) => response.writeHead(200).write('{"It', () => response.destroy())],
];

/** A server in place of AWS. It gives the answers of its script in turn, and then the usual one. */
export function scriptedService(usual) {
  const service = {
    answers: [],
    requests: [],
    script: (answers) => Object.assign(service, { answers, requests: [] }),
  };
  const server = createServer(async (request, response) => {
    const { method, url: path, headers } = request;
    service.requests.push({ method, path, headers, body: await text(request) });
    (service.answers.shift() ?? ((it) => it.end(usual)))(response);
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    vi.stubEnv('AWS_ENDPOINT_URL', `http://127.0.0.1:${server.address().port}`);
    vi.stubEnv('AWS_REGION', region);
    vi.stubEnv('AWS_ACCESS_KEY_ID', credentials.accessKeyId);
    vi.stubEnv('AWS_SECRET_ACCESS_KEY', credentials.secretAccessKey);
    vi.stubEnv('AWS_SESSION_TOKEN', credentials.sessionToken);
  });
  afterAll(() => server.close().closeAllConnections());
  return service;
}

export const signedNames = ({ headers }) => /SignedHeaders=([^,]+)/.exec(headers.authorization)[1].split(';');

/** The Authorization header that a client of the SDK gives the same request. */
export async function signatureBy(Client, request) {
  const signer = await new Client({ region, credentials }).config.signer();
  signer.applyChecksum = false;
  const signingDate = new Date(request.headers['x-amz-date'].replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:'));
  const headers = Object.fromEntries(signedNames(request).map((name) => [name, request.headers[name]]));
  return (await signer.sign({ ...request, headers }, { signingDate })).headers.authorization;
}
