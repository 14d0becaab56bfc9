import { randomUUID, scryptSync } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { ROOMS } from '../../functions/rooms.ts';
import { SpareThreads } from '../../infra/local/lambda/thread.ts';
import { startStack } from '../../infra/local/local-stack.ts';
import { adminCountKey, principalKey, userKey } from '../../shared/accounts/keys.ts';
import { ItemKinds } from '../../shared/aws/item-kinds.ts';
import { newId } from '../../shared/ids.ts';
import { clientFor } from './client.ts';
import { contractOf, watchResponses } from './contract.ts';
import { takeUnstruck } from './faults.ts';

export const PASSWORD = 'a long test password';

export const scratchFolder = () => mkdtempSync(join(inject('scratch'), 'test-'));

/** Changes the settings that a synthesis has put in the functions' environment, which spares another synthesis. */
const withSettings = (settings) => (template) => {
  for (const { Type, Properties } of Object.values(template.Resources)) {
    const variables = Type === 'AWS::Lambda::Function' && Properties.Environment.Variables;
    if (variables) variables.SETTINGS = JSON.stringify({ ...JSON.parse(variables.SETTINGS), ...settings });
  }
};

export const withVariables = (variables) => (template) => {
  for (const { Type, Properties } of Object.values(template.Resources))
    if (Type === 'AWS::Lambda::Function') Object.assign(Properties.Environment.Variables, variables);
};

const preloading = (name) => `--require ${JSON.stringify(join(import.meta.dirname, `../running/${name}.cjs`))}`;

/** The sweeper runs when a test calls `sweep`, and not also at some minute that depends on the machine's speed. */
function withoutSchedules(template) {
  for (const { Type, Properties } of Object.values(template.Resources))
    if (Type === 'AWS::Events::Rule') Properties.ScheduleExpression = 'rate(1440 minutes)';
}

const KINDS = new ItemKinds(ROOMS);
export const TABLES = ['Catalog', 'Tasks', 'Lending', 'Users', 'Sessions', 'Usage', 'Webhooks'];

/** Stacks that are set up alike have one description, which takes longer to make and compile than many a test. */
const contracts = new Map();
const spareThreads = new SpareThreads();

/**
 * A local stack for the tests of a file or a `describe`. After each test, every response so far must have matched the
 * OpenAPI description, and none may have been a 500. At the end, every item must be of a kind that a room declares, or
 * have a key that `strangers` matches. With `keptMiB` 0, every page is read from the table. `inherit` fills the data folder first, and gives the port.
 */
export function useStack({
  settings = {},
  stage = process.env.TEST_STAGE,
  assembly = undefined,
  recordsGrants = !assembly,
  amend = undefined,
  described = () => true,
  inherit = undefined,
  limitsDivisor = 1,
  keptMiB = undefined,
  strangers = /^$/,
  cheapPasswords = !inherit && !process.env.TEST_REAL_PASSWORDS,
  preload = cheapPasswords ? 'cheap-scrypt' : undefined,
} = {}) {
  const variables = {
    LIMITS_DIVISOR: `${limitsDivisor}`,
    ...(keptMiB !== undefined && { KEPT_MIB: `${keptMiB}` }),
    ...(preload && { NODE_OPTIONS: preloading(preload) }),
  };
  const violations = [];
  let check;
  let port = 0;
  const base = () => api.stack.url;

  async function contract(kind) {
    if (!contracts.has(kind)) contracts.set(kind, contractOf((await api.anonymous.get('/openapi.json')).body));
    return contracts.get(kind);
  }

  async function start(chosen) {
    api.stack = await startStack({
      port,
      data: api.data,
      stage,
      assembly: (await assembly?.()) ?? join(inject('scratch'), 'assembly'),
      amend: (template) =>
        [withSettings(chosen), withVariables(variables), withoutSchedules, amend].map((change) => change?.(template)),
      dynamoEndpoint: inject('dynamoEndpoint'),
      spareThreads,
      log: (name, line) => {
        api.logs.push({ name, line });
        if (process.env.TEST_LOG && /"(WARN|ERROR)"/.test(line)) console.log(name, line);
      },
    });
    api.url = api.stack.url;
    api.origin = api.url.slice(0, -'/v1'.length);
    check ??= await contract(assembly || amend ? randomUUID() : JSON.stringify([chosen, stage, limitsDivisor]));
    watchResponses(api.stack.gateway, stage, (response) => {
      if (response.status === 500 && !api.expectsServerErrors)
        violations.push(`${response.path} gave 500: ${api.logs.findLast(({ line }) => line.includes('ERROR'))?.line}`);
      if (described(response.path)) violations.push(...check(response));
    });
  }

  async function stop() {
    if (!api.stack) return;
    // Another assembly may have other roles, which its few tests do not set out to cover.
    if (process.env.GRANTS_DIR && recordsGrants)
      writeFileSync(join(process.env.GRANTS_DIR, randomUUID()), JSON.stringify(api.stack.services.iam.grants));
    await api.stack.stop();
  }

  const asOperator = async (service, action, input, http) =>
    (await api.stack.services.dispatch({ service, action, input, http })).body;
  const nameOf = (type, part) =>
    api.stack.template.nameOf(api.stack.template.all(type).find(({ id }) => id.includes(part)).id);

  async function unownedItems() {
    const unowned = [];
    // The assembly of an earlier release lacks some of the tables.
    const present = api.stack?.template.all('DynamoDB::Table') ?? [];
    for (const name of TABLES.filter((one) => present.some(({ id }) => id.includes(one)))) {
      const table = name.toLowerCase();
      for (const { pk, sk } of await api.items(name, { withChanges: true, keysOnly: true }))
        if (!KINDS.of({ table, pk, sk }) && !strangers.test(`${pk} ${sk}`)) unowned.push(`${table} ${pk} ${sk}`);
    }
    return unowned;
  }

  const api = {
    logs: [],
    expectsServerErrors: false,
    anonymous: clientFor(base),
    as: (token) => clientFor(base, token),
    asOperator,
    nameOf,

    async logIn(username, password = PASSWORD) {
      const { status, body } = await api.anonymous.post('/login', { username, password });
      expect(status).toBe(200);
      return api.as(body.token);
    },

    put: (table, { table: _table, ...item }) =>
      asOperator('dynamodb', 'PutItem', { TableName: nameOf('DynamoDB::Table', table), Item: marshall(item) }),

    remove: (table, { pk, sk }) =>
      asOperator('dynamodb', 'DeleteItem', { TableName: nameOf('DynamoDB::Table', table), Key: marshall({ pk, sk }) }),

    /** Stores a user with a very cheap hash, or scrypt would be most of the suite's time. Tests of users use the API. */
    async user(username, role) {
      const principal = { id: newId(), username, role, stamp: newId(), v: 1 };
      const password = {
        algorithm: 'scrypt',
        N: 2,
        r: 1,
        p: 1,
        salt: '',
        hash: scryptSync(PASSWORD, '', 32, { N: 2, r: 1 }).toString('base64'),
      };
      await api.put('Users', {
        ...principal,
        ...userKey(username),
        password,
        rev: newId(),
        updatedAt: new Date().toISOString(),
      });
      await api.put('Sessions', { ...principal, ...principalKey(username) });
      return api.logIn(username);
    },

    async restart(chosen = settings) {
      await stop();
      await start(chosen);
    },

    /** Moves the functions' clock on. */
    pass(milliseconds) {
      api.stack.host.clock[0] += milliseconds;
    },

    /** Sets it, which may be backwards. */
    setTime(time) {
      api.stack.host.clock[0] = Date.parse(time) - Date.now();
    },

    sweep: () => api.stack.triggers.fireSchedules(),

    intercept(interceptor = (call, proceed) => proceed(call)) {
      api.stack.services.intercept = interceptor;
    },

    /** Everything in a table, as its operator would see it. Change records outlast what they name, and so stand apart. */
    async items(table, { withChanges = false, keysOnly = false } = {}) {
      const items = [];
      let ExclusiveStartKey;
      do {
        const page = await asOperator('dynamodb', 'Scan', {
          TableName: nameOf('DynamoDB::Table', table),
          ExclusiveStartKey,
          ...(keysOnly && { ProjectionExpression: 'pk, sk' }),
        });
        items.push(...page.Items.map((item) => unmarshall(item)));
        ExclusiveStartKey = page.LastEvaluatedKey;
      } while (ExclusiveStartKey);
      return items.filter(({ pk }) => withChanges || !pk.startsWith('changes#'));
    },

    /** The catalogue's items that have a text in them. */
    traces: async (text) => (await api.items('Catalog')).filter((item) => JSON.stringify(item).includes(text)),

    /** What is left of a deleted book once it is out of the bin too. */
    async tracesOnceErased(id) {
      await api.admin.delete(`/bin/${id}`);
      return api.traces(id);
    },

    /** The keys of the bucket's objects, and then of its open multipart uploads, that have a text in them. */
    async objects(text) {
      const list = async (action, query) => {
        const url = new URL(`http://localhost/${nameOf('S3::Bucket', 'Files')}?${query}`);
        const xml = String(
          await asOperator('s3', action, {}, { method: 'GET', url, headers: {}, body: Buffer.alloc(0) }),
        );
        return [...xml.matchAll(/<Key>(.*?)<\/Key>/g)].map(([, key]) => key).filter((key) => key.includes(text));
      };
      return [
        ...(await list('ListObjectsV2', 'list-type=2')),
        ...(await list('ListMultipartUploads', 'uploads')).map((key) => `open upload of ${key}`),
      ];
    },
  };

  beforeAll(async () => {
    api.data = scratchFolder();
    if (inherit) ({ port } = await inherit(api.data));
    await start(settings);
    if (inherit) return;
    await api.put('Users', { ...adminCountKey, admins: 1 });
    api.admin = await api.user('admin', 'admin');
  });
  afterEach(() => {
    api.intercept();
    api.expectsServerErrors = false;
    expect({ violations: violations.splice(0), unstruckFaults: takeUnstruck() }).toEqual({
      violations: [],
      unstruckFaults: [],
    });
  });
  afterAll(async () => {
    const unowned = await unownedItems().finally(stop);
    if (api.data) rmSync(api.data, { recursive: true, force: true });
    expect(unowned.slice(0, 20), 'items that no room declares').toEqual([]);
  });
  return api;
}
