import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import amf from 'amf-client-js';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { RESOURCES } from '../../functions/index.ts';
import { contractOf } from '../support/contract.ts';
import { ROOT, run } from '../support/processes.ts';
import { FULL_SIZE } from '../support/size.ts';
import { PASSWORD, scratchFolder, useStack } from '../support/stack.ts';

const api = useStack();
const tool = (path, ...args) =>
  run(process.execPath, [join(ROOT, 'node_modules', path), ...args], {
    env: { REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' },
  });

async function saved(name) {
  const file = join(scratchFolder(), name);
  writeFileSync(file, (await api.anonymous.get(`/${name}`)).text);
  return file;
}

test('Redocly finds no error in the OpenAPI', async () => {
  const { stdout } = await tool(
    '@redocly/cli/bin/cli.js',
    'lint',
    '--format=json',
    '--max-problems=5000',
    await saved('openapi.json'),
  );
  const { problems, totals } = JSON.parse(stdout);
  expect(problems.filter(({ severity, ruleId }) => severity === 'error' || /example/.test(ruleId)).slice(0, 5)).toEqual(
    [],
  );
  expect(totals.errors).toBe(0);
});

test('AMF finds no error in the RAML, which has every route', async () => {
  const { text } = await api.anonymous.get('/api.raml');
  const client = amf.RAMLConfiguration.RAML10().baseUnitClient();
  const parsed = await client.parseContent(text);
  // Parsing checks the syntax and every reference. The validation of the model takes a minute.
  const { results } = FULL_SIZE ? await client.validate(parsed.baseUnit) : { results: [] };
  expect(
    [...parsed.results, ...results].map(({ severityLevel, message }) => `${severityLevel} ${message}`).slice(0, 5),
  ).toEqual([]);
  const raml = parse(text);
  expect(
    RESOURCES.flatMap(({ routes }) => routes).filter(
      ({ path, method, id }) => raml[path][method.toLowerCase()].displayName !== id,
    ),
  ).toEqual([]);
  expect(raml['/v1/users'].get).toMatchObject({
    is: expect.arrayContaining(['secured', 'paged']),
    securedBy: ['accessToken', 'bearer', 'basic'],
  });
});

test('a client generated from the OpenAPI compiles, logs in, creates and lists', async () => {
  const description = await saved('openapi.json');
  const [types, program] = ['api.d.ts', 'client.mts'].map((name) => join(description, '..', name));
  expect((await tool('openapi-typescript/bin/cli.js', description, '-o', types)).code).toBe(0);
  writeFileSync(
    program,
    `import createClient from '${join(ROOT, 'node_modules/openapi-fetch/dist/index.mjs')}';
    import type { paths } from './api.js';
    const client = createClient<paths, 'application/json'>({ baseUrl: '${api.origin}' });
    const session = await client.POST('/v1/login', { body: { username: 'admin', password: '${PASSWORD}' } });
    const headers = { 'x-access-token': session.data?.token };
    await client.POST('/v1/books', { headers, body: { title: 'Typed', year: 1999 } });
    // @ts-expect-error A book needs a title.
    await client.POST('/v1/books', { headers, body: { year: 1999 } });
    const { data } = await client.GET('/v1/books', { params: { query: { year: 1999 } } });
    const titles: (string | undefined)[] = data?.entities.map((book) => book.title) ?? [];
    console.log(titles.join());`,
  );
  expect(
    await tool(
      'typescript/bin/tsc',
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--types',
      'node',
      program,
    ),
  ).toMatchObject({ code: 0, stdout: '' });
  expect((await run(process.execPath, [program])).stdout).toBe('Typed\n');
});

test('the check that the suite runs on every response notices an undeclared status, header or member', async () => {
  const check = contractOf((await api.anonymous.get('/openapi.json')).body);
  const headers = { 'content-type': 'application/json', 'content-language': 'en' };
  const response = { method: 'GET', path: '/v1/books/count', status: 200, headers, bytes: Buffer.from('{"count":1}') };
  const changes = [
    {},
    { status: 201 },
    { headers: { ...headers, 'x-extra': '1' } },
    { bytes: Buffer.from('{"count":1,"extra":2}') },
  ];
  expect(changes.map((change) => check({ ...response, ...change }).length)).toEqual([0, 1, 1, 1]);
});
