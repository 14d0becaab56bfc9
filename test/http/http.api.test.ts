import { describe, expect, test } from 'vitest';
import { RESOURCES } from '../../functions/index.ts';
import { faults } from '../support/client.ts';
import { seeded } from '../support/random.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();
const without = (headers, ...names) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !names.includes(name)));
const PER_REQUEST = ['date', 'x-request-id', 'x-amzn-requestid', 'x-local-cost'];

test('the entry point links to absolute URLs that include the stage', async () => {
  const { _links } = (await api.anonymous.get('')).body;
  expect(_links.books.href).toBe(`${api.url}/books`);
  expect(Object.values(_links).filter(({ href }) => !href.startsWith(api.url))).toEqual([]);
});

test('HEAD has the status and headers of GET, and no body', async () => {
  const { id } = await api.admin.book({ title: 'Headless' });
  for (const path of ['', '/books', '/books/count', `/books/${id}`, '/books/none']) {
    const [get, head] = [await api.anonymous.get(path), await api.anonymous.send('HEAD', path)];
    expect([head.status, head.text]).toEqual([get.status, '']);
    expect(without(head.headers, ...PER_REQUEST)).toEqual(without(get.headers, ...PER_REQUEST));
  }
});

test('OPTIONS and 405 list the methods of the path', async () => {
  const options = await api.anonymous.send('OPTIONS', '/books/x');
  expect(options.headers.allow.split(', ').sort()).toEqual(['DELETE', 'GET', 'HEAD', 'OPTIONS', 'PATCH', 'PUT']);
  expect(options.headers['accept-patch']).toContain('application/json-patch+json');
  const wrong = await api.anonymous.get('/login');
  expect([wrong.status, wrong.headers.allow, wrong.body.message]).toEqual([405, 'POST, OPTIONS', 'Method Not Allowed']);
});

test('a preflight needs no token, and errors carry CORS headers too', async () => {
  const origin = { origin: 'https://shop.example' };
  const asked = {
    ...origin,
    'access-control-request-method': 'PUT',
    'access-control-request-headers': 'if-match, x-access-token',
  };
  expect((await api.anonymous.send('OPTIONS', '/books/x', undefined, asked)).headers).toMatchObject({
    'access-control-allow-origin': '*',
    'access-control-allow-headers': 'if-match, x-access-token',
    'access-control-allow-methods': expect.stringContaining('PUT'),
  });
  expect((await api.anonymous.get('/nowhere', origin)).headers['access-control-expose-headers']).toContain('ETag');
});

test('a known path without its version redirects, and anything else is 404', async () => {
  const go = async (method, path) => {
    const { status, headers } = await api.anonymous.send(method, api.origin + path);
    return [status, headers.location];
  };
  expect(await go('GET', '/')).toEqual([301, api.url]);
  expect(await go('GET', '/books?x=1&q=a%20b%26c')).toEqual([301, `${api.url}/books?x=1&q=a%20b%26c`]);
  expect(await go('POST', '/books/abc/chapters/')).toEqual([308, `${api.url}/books/abc/chapters`]);
  for (const path of ['/v2/books', '/v2', '/nothing', '/v1/nothing', '/v1/books/isbn', '/v1/books/x/y/z'])
    expect(await go('GET', path)).toEqual([404, undefined]);
});

test('a trailing slash changes nothing', async () => {
  expect((await api.anonymous.get('/books/?limit=1')).headers.link).toBe(
    (await api.anonymous.get('/books?limit=1')).headers.link,
  );
  expect((await api.anonymous.get('/')).status).toBe(200);
});

test.each([
  ['nope=1', 'nope'],
  ['limit=0', 'limit'],
  ['limit=201', 'limit'],
  ['limit=1&limit=2', 'limit'],
  ['offset=-1', 'offset'],
  ['offset=401', 'offset'],
  ['sort=isbn', 'sort'],
  ['fields=id,nope', 'fields'],
  ['year=soon', 'year'],
  ['isbn=123', 'isbn'],
  ['author=', 'author'],
  ['since=2026-02-30T00:00:00Z', 'since'],
  ['cursor=garbage', 'cursor'],
  ['lang=%21', 'lang'],
  ['constructor=1', 'constructor'],
])('?%s is 400 and names %s', async (query, name) => {
  const { status, body } = await api.anonymous.get(`/books?${query}`);
  expect([status, body.errors[0].field]).toEqual([400, name]);
});

test('a body that cannot be read is refused, and changes nothing', async () => {
  const before = await api.admin.count();
  const post = async (body, type = 'application/json') =>
    api.admin.post('/books', body, type ? { 'content-type': type } : {});
  expect((await post('{"title": ')).status).toBe(400);
  expect((await post('')).status).toBe(400);
  expect((await post(Buffer.from('{"title":"caf\xE9"}', 'latin1'))).status).toBe(400);
  expect((await post(`{"title":${'['.repeat(100_000)}${']'.repeat(100_000)}}`)).body.message).toContain(
    'nested more than 32',
  );
  expect((await post('{"title":"x"}', 'application/json; charset=martian')).status).toBe(415);
  expect((await post('{"title":"x"}', null)).body.available).toContain('application/xml');
  expect((await post(' '.repeat(4 * 1024 * 1024 + 1))).status).toBe(413);
  expect((await post(' '.repeat(7 * 1024 * 1024))).status).toBe(413);
  expect(faults(await post('{"title":"x","__proto__":{"a":1}}'))).toEqual(['__proto__ field_unknown']);
  expect(await api.admin.count()).toBe(before);
});

test('a byte-order mark and a charset are honoured', async () => {
  const post = async (bytes, charset) =>
    (await api.admin.post('/books', bytes, { 'content-type': `application/json${charset}` })).body.title;
  expect(await post(Buffer.from('\uFEFF{"title":"café"}'), '')).toBe('café');
  expect(await post(Buffer.from('{"title":"café"}', 'latin1'), '; charset=ISO-8859-1')).toBe('café');
  expect(await post(Buffer.from('{"title":"café"}', 'utf16le'), '; charset="utf-16le"')).toBe('café');
});

test('no odd path, parameter, header or body yields a server error', async () => {
  const random = seeded('odd input');
  const { id } = await api.admin.book({ title: 'Target' });
  const cursor = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const texts = [
    id,
    id,
    'admin',
    '',
    ' ',
    '-1',
    '0',
    '1e9',
    '%',
    '\0',
    '\r\n',
    '__proto__',
    'constructor',
    '𝒳'.repeat(300),
    'en',
    '*',
    '../..',
    '<a>',
    'ا',
    cursor({ after: 'x' }),
    cursor(null),
  ];
  const values = [
    null,
    1,
    -1.5,
    1e308,
    true,
    '',
    '\ud800',
    'x'.repeat(2000),
    [],
    [[]],
    [null],
    {},
    { en: null },
    { title: {} },
  ];
  const members = [
    'title',
    'authors',
    'translations',
    'year',
    'isbn',
    'locale',
    'version',
    'position',
    'content',
    'status',
    'email',
    'filename',
    'tags',
    'op',
    'path',
  ];
  const headers = [
    'accept',
    'accept-language',
    'accept-encoding',
    'content-language',
    'if-match',
    'if-none-match',
    'if-modified-since',
    'idempotency-key',
    'prefer',
    'upload-length',
    'upload-metadata',
  ];
  const routes = RESOURCES.flatMap((resource) => resource.routes).filter(
    (route) => !['logOut', 'deleteUser', 'getRaml', 'getOpenApi'].includes(route.id),
  );

  for (let n = 0; n < 700; n++) {
    const route = routes[n % routes.length];
    const path = route.path.slice(3).replace(/\{\w+\}/g, () => encodeURIComponent(random.pick(texts) || 'x'));
    const name = random.pick([...Object.keys({ ...route.query, ...route.filters }), 'fields', 'lang']);
    const query = random.chance(0.6) ? `?${name}=${encodeURIComponent(random.pick(texts))}` : '';
    const document = { title: 'x', [random.pick(members)]: random.pick(values) };
    const body =
      route.body &&
      random.pick([
        document,
        document,
        [document],
        [{ op: 'add', path: `/${random.pick(members)}`, value: random.pick(values) }],
        [random.pick(values)],
      ]);
    const header = random.chance(0.5)
      ? { [random.pick(headers)]: random.pick([';;;', 'q=', '*', '"', 'a/b;q=9', 'é', ',', '*;q=0']) }
      : {};
    const { status } = await api.admin.send(route.method, path + query, body, { 'tus-resumable': '1.0.0', ...header });
    expect(status, `${route.method} ${path}${query}`).toBeLessThan(500);
  }
});

describe('with listed origins, a public URL and no compression', () => {
  const custom = useStack({
    settings: { corsOrigins: ['https://shop.example'], publicUrl: 'https://books.example/api', compression: false },
  });

  test('only those origins are allowed', async () => {
    const from = async (origin) => (await custom.anonymous.get('/books', { origin })).headers;
    expect(await from('https://shop.example')).toMatchObject({
      'access-control-allow-origin': 'https://shop.example',
      vary: expect.stringContaining('Origin'),
    });
    expect(await from('https://other.example')).not.toHaveProperty('access-control-allow-origin');
  });

  test('URLs begin with the public one, and bodies are plain', async () => {
    const { headers, body } = await custom.admin.post(
      '/books',
      { title: 'Far', description: 'x'.repeat(5000) },
      { 'accept-encoding': 'gzip' },
    );
    expect([headers.location, headers['content-encoding']]).toEqual([
      `https://books.example/api/v1/books/${body.id}`,
      undefined,
    ]);
  });
});

test('without a client limit, no function tries to count a request', async () => {
  await api.anonymous.get('/books');
  expect(api.logs.filter(({ line }) => /usage/i.test(line))).toEqual([]);
});
