import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { LocalFunction } from '../../infra/local/lambda/local-function.ts';
import { readTemplate } from '../../infra/local/template.ts';
import { ROOT, run, start } from '../support/processes.ts';
import { FULL_SIZE } from '../support/size.ts';
import { scratchFolder } from '../support/stack.ts';
import { folderWithBundles } from './bundles.ts';

// Neither SAM nor LocalStack runs here. These tests cover what the scripts hand to them.

/** A PATH on which the named programs only print their arguments, and then do `rest`. */
function withStandIns(names, rest = '') {
  const folder = join(scratchFolder(), 'bin');
  mkdirSync(folder);
  for (const name of names)
    writeFileSync(join(folder, name), `#!/bin/sh\necho "${name} $* at $AWS_ENDPOINT_URL."\n${rest}`, { mode: 0o755 });
  return `${folder}:${process.env.PATH}`;
}

describe('under SAM on Linux', () => {
  // Stands in for Docker's bridge: loopback addresses, of which only the first four count as its subnet.
  const BRIDGE = '127.0.0.2';
  let script;
  let options;

  beforeAll(async () => {
    const PATH = withStandIns(['sam'], 'exec sleep 300');
    const ranges = JSON.stringify([{ Subnet: 'fd00::/64' }, { Subnet: '127.0.0.0/30', Gateway: BRIDGE }]);
    writeFileSync(join(PATH.split(':')[0], 'docker'), `#!/bin/sh\necho '${ranges}'`, { mode: 0o755 });
    const data = scratchFolder();
    folderWithBundles(join(data, 'cdk.out'));
    script = start(process.execPath, ['scripts/sam.ts', '--port', '0', '--data', data], { env: { PATH } });
    [, options] = await script.printed(/sam local start-api (.*) at http/);
  });
  afterAll(async () => {
    script.child.kill('SIGINT');
    expect((await script.ended).code).toBe(0);
  });

  const fileOf = (flag) => JSON.parse(readFileSync(new RegExp(`${flag} (\\S+)`).exec(options)[1]));

  /** As SAM does: the code from the asset metadata, and only the variables that the template declares. */
  function booksFunction() {
    const [id, { Properties, Metadata }] = Object.entries(fileOf('--template').Resources).find(
      ([, resource]) => resource.Properties?.Description === 'Shelfstack books',
    );
    const variables = fileOf('--env-vars')[id];
    const environment = Object.fromEntries(
      Object.keys(Properties.Environment.Variables).map((name) => [name, variables[name]]),
    );
    return { environment, entry: join(Metadata['aws:asset:path'], 'index.mjs') };
  }

  async function ask(resource, headers) {
    const config = { ...booksFunction(), name: 'books', exportName: 'handler', timeoutMs: 20_000, memoryMiB: 512 };
    // What --add-host does in a container.
    const endpoint = config.environment.AWS_ENDPOINT_URL.replace('host.docker.internal', BRIDGE);
    const books = new LocalFunction(config, { endpoint, clock: [0], log: () => {} });
    const requestContext = { requestId: 'id', path: resource, stage: 'prod', identity: { sourceIp: '127.0.0.1' } };
    const event = { httpMethod: 'GET', resource, headers: { Host: '127.0.0.1:3001', ...headers }, requestContext };
    const { result } = await books.invoke(JSON.stringify(event));
    await books.stop();
    return JSON.parse(result);
  }

  test('a container is given a name for the bridge, and a function reaches the services there', async () => {
    expect(options).toMatch(/--host 127.0.0.1 --port 3001 --add-host host.docker.internal:host-gateway$/);
    expect(booksFunction().environment).toMatchObject({
      AWS_ENDPOINT_URL: expect.stringContaining('//host.docker.internal:'),
      AWS_ENDPOINT_URL_S3: expect.stringContaining(`//${BRIDGE}:`),
    });
    expect(await ask('/v1/books/count')).toMatchObject({ statusCode: 200, body: '{"count":45}' });
  });

  test('the services are on no other address, and turn away whoever is not on the bridge', async () => {
    const { port } = new URL(booksFunction().environment.AWS_ENDPOINT_URL);
    const reach = (host, localAddress) =>
      new Promise((resolve) => {
        get({ host, port, localAddress, agent: false }, (response) => resolve(response.resume().statusCode)).on(
          'error',
          ({ code }) => resolve(code),
        );
      });
    expect([await reach(BRIDGE, '127.0.0.3'), await reach(BRIDGE, '127.0.0.9'), await reach('127.0.0.9')]).toEqual([
      403,
      'ECONNRESET',
      'ECONNREFUSED',
    ]);
  });

  test('bodies are binary on the way in, and never compressed, which SAM would pass on as base64', async () => {
    const api = Object.values(fileOf('--template').Resources).find(({ Type }) => Type.endsWith('RestApi')).Properties;
    expect(api).toMatchObject({ Body: { paths: {} }, BinaryMediaTypes: expect.arrayContaining(['*/*']) });
    const answer = await ask('/v1/books', { Accept: 'application/xml', 'Accept-Encoding': 'gzip' });
    expect([answer.isBase64Encoded, answer.body.length > 1024]).toEqual([false, true]);
  });
});

test.runIf(FULL_SIZE)('cdklocal synthesizes the stack offline, validated, without compression', async () => {
  expect((await run(process.execPath, ['scripts/localstack.ts', '--synth'])).code).toBe(0);
  const functions = Object.values(readTemplate(join(ROOT, 'cdk.out')).Resources).filter(
    ({ Type }) => Type === 'AWS::Lambda::Function',
  );
  expect(
    new Set(functions.map(({ Properties }) => JSON.parse(Properties.Environment.Variables.SETTINGS).compression)),
  ).toEqual(new Set([false]));
});

test('the LocalStack script starts a pinned image on loopback, and then bootstraps and deploys', async () => {
  const { stdout, stderr } = await run(process.execPath, ['scripts/localstack.ts'], {
    env: { PATH: withStandIns(['docker', 'cdklocal']) },
  });
  const [, compose] =
    /^docker compose --file (\S+) up.*\ncdklocal bootstrap .*\ncdklocal deploy .* at http:\/\/127.0.0.1:4566\.\n$/.exec(
      stdout,
    );
  expect(parse(readFileSync(join(ROOT, compose), 'utf8')).services.localstack).toMatchObject({
    image: 'localstack/localstack:4.14.0',
    ports: ['127.0.0.1:4566:4566'],
  });
  expect(stderr).toContain('SHELFSTACK_ADMIN_PASSWORD');
});
