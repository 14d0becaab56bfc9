import { DomUtils, parseDocument } from 'htmlparser2';
import { beforeAll, describe, expect, test } from 'vitest';
import { times } from '../support/client.ts';
import { useStack } from '../support/stack.ts';
import { BYTES, fillLibrary, MARKUP } from './library.ts';

// A private catalogue, whose search checks a key as the feeds do.
const api = useStack({ settings: { publicCatalog: false } });
let library;
beforeAll(async () => {
  library = await fillLibrary(api);
});

const get = (path, headers) => api.anonymous.get(path, { ...library.basic, ...headers });
const json = async (path, headers) => (await get(path, headers)).body;
const titles = ({ publications = [] }) => publications.map(({ metadata }) => metadata.title);
const ways = ({ navigation }) => navigation.map(({ title, properties }) => `${title} ${properties.numberOfItems}`);
const wayTo = ({ navigation }, name) => navigation.find(({ title }) => title === name).href;
const linkOf = ({ links }, name) => links.find(({ rel }) => rel === name);

test('the feeds hold the books that have a file, and only their headings', async () => {
  const [root, authors] = [await json('/opds2'), await json('/opds2/authors')];
  const first = await json(wayTo(root, 'All books by title'));
  const second = await json(linkOf(first, 'next').href);
  const all = await api.admin.titles('/search?has=file');
  expect([[...titles(first), ...titles(second)], all.length, linkOf(second, 'next')]).toEqual([all, 53, undefined]);
  expect(titles(await json(wayTo(root, 'Recently added')))[0]).toBe('The Salt Ferry');
  expect(ways(authors).filter((name) => /^[A-Z]/.test(name))).toEqual([
    'Mira Holt 1',
    'Ivo Lund 1',
    'Tomas Reed 2',
    'Ana García Robles 1',
  ]);
  expect(titles(await json(wayTo(authors, MARKUP)))).toEqual([MARKUP]);
  expect(titles(await json(wayTo(await json('/opds2/series'), 'Harbour Cycle')))).toEqual([
    'Low Water',
    'The Salt Ferry',
  ]);
  expect(ways(await json(wayTo(root, 'Subjects')))).toEqual([`${MARKUP} 1`, 'Sea stories 1']);
  expect(ways(await json(wayTo(root, 'Languages')))).toEqual(['Arabic 1', 'English 2', 'Ukrainian 1']);
  expect((await get('/opds2/constructor')).status).toBe(404);
});

test('reading lists are in both versions: the featured at the root, each in its own order', async () => {
  const root = await json('/opds2');
  const all = await json(wayTo(root, 'Reading lists'));
  expect(all.navigation.map(({ title }) => title)).toEqual(['Empty so far', 'Staff picks']);
  expect(root.navigation.map(({ title }) => title)).not.toContain('Empty so far');
  const picks = await json(wayTo(root, 'Staff picks'));
  expect({ subtitle: picks.metadata.subtitle, titles: titles(picks) }).toEqual({
    subtitle: MARKUP,
    titles: ['Untold', 'The Salt Ferry', 'Low Water'],
  });

  const entriesAt = async (url) =>
    DomUtils.getElementsByTagName('entry', parseDocument((await get(url)).text, { xmlMode: true })).map((entry) => {
      const [title, link] = ['title', 'link'].map((name) => DomUtils.getElementsByTagName(name, entry)[0]);
      return { title: DomUtils.textContent(title), href: link.attribs.href };
    });
  const { href } = (await entriesAt('/opds')).find(({ title }) => title === 'Staff picks');
  expect((await entriesAt(href)).map(({ title }) => title)).toEqual(titles(picks));
  expect((await get('/opds2/list?list=none')).status).toBe(404);
});

test('a heading comes with its first file and goes with its last', async () => {
  const book = await api.admin.book({ title: 'Passing', series: [{ name: 'Brief' }] });
  const listed = async () => ways(await json('/opds2/series')).includes('Brief 1');
  const before = await listed();
  const file = (await api.admin.upload(Buffer.from('x'), { filename: 'x', bookId: book.id })).body;
  await api.admin.patch(`/books/${book.id}`, [{ op: 'add', path: '/pages', value: 3 }]);
  const during = await listed();
  await api.admin.delete(`/files/${file.id}`);
  expect([before, during, await listed()]).toEqual([false, true, false]);
});

test('a book has its people, series, summary, images and files, in the reader’s language', async () => {
  const { metadata, links, images } = (await json('/opds2/books?query=slat ferry')).publications[0];
  expect(metadata).toMatchObject({
    identifier: 'urn:isbn:9781999900069',
    author: [{ name: 'Ana García Robles' }, { name: 'Tomas Reed' }],
    translator: [{ name: 'Mira Holt' }],
    belongsTo: { series: [{ name: 'Harbour Cycle', position: 10 }] },
    description:
      'A Tale of the Coast\nNo. 10 in Harbour Cycle\nTranslated by Mira Holt\nWith Ivo Lund\nTidewater, 1999\n\nA ferry crosses.',
  });
  expect(links.map(({ type, title, size }) => [type, title, size])).toEqual([
    ['application/epub+zip', 'The Salt Ferry.epub', 3000],
    ['text/plain; charset=utf-8', 'notes', undefined],
  ]);
  expect(images.map(({ href, width, height }) => [href.startsWith(api.origin), width, height])).toEqual([
    [false, 300, 450],
    [false, 400, 600],
  ]);
  const french = await json(wayTo(await json('/opds2?lang=fr'), 'Séries'));
  expect(titles(await json(wayTo(french, 'Harbour Cycle')))).toContain('Le Bac de sel');
  expect((await json('/opds2', { 'accept-language': 'ja' })).navigation[0].title).toBe('Recently added');
});

test('the shelf is the key’s user’s, without its notes, and an empty feed leads back to the start', async () => {
  expect((await json('/opds2/shelf')).navigation).toMatchObject([{ href: `${api.url}/opds2` }]);
  for (const { id } of await api.admin.walk('/books?author=Tomas Reed'))
    await library.reader.put(`/users/reader/books/${id}`, { notes: 'Private' });
  const { body, text } = await get('/opds2/shelf');
  expect([titles(body), body.metadata.numberOfItems, text.includes('Private')]).toEqual([
    ['Low Water', 'The Salt Ferry'],
    2,
    false,
  ]);
  expect(titles((await api.admin.get('/opds2/shelf')).body)).toEqual([]);
});

test('a stranger is challenged, and in a URL only a reader’s key is taken', async () => {
  const { key } = (await api.admin.post('/users/admin/keys', { name: 'Script', role: 'editor' })).body;
  const download = `/opds/files/${library.ferry.file.id}/x`;
  for (const path of [
    '/opds',
    `/opds2?key=${key}`,
    `/opds/new?key=${library.reader.token}`,
    `${download}?key=${key}`,
  ]) {
    const { status, headers, body, text } = await api.anonymous.get(path, { accept: 'text/html' });
    expect([status, headers['content-type'], body.authentication[0].type, text.includes('ssk_')]).toEqual([
      401,
      'application/opds-authentication+json; charset=utf-8',
      'http://opds-spec.org/auth/basic',
      false,
    ]);
    expect(headers['x-amzn-remapped-www-authenticate']).toMatch(/^Basic realm=/);
    expect((await api.anonymous.get(body.id)).body).toEqual(body);
  }
  expect([(await api.as(key).get('/opds')).status, (await get(`/opds?key=${key}`)).status]).toEqual([200, 401]);
  expect((await api.anonymous.get(`/tasks?key=${library.key}`)).status).toBe(404);
  const loose = (await api.admin.upload(Buffer.from('private'))).body;
  expect((await get(`/opds/files/${loose.id}/x`)).status).toBe(404);
});

test('a key in a URL reaches no log, shared cache, Referer or other host', async () => {
  const feed = await api.anonymous.get(`/opds2/books?key=${library.key}&query=ferry`);
  const [{ links, images }] = feed.body.publications;
  const redirect = await api.anonymous.get(links[0].href);
  expect([feed, redirect].map(({ headers }) => [headers['referrer-policy'], headers['cache-control']])).toEqual([
    ['no-referrer', 'private, no-cache'],
    ['no-referrer', 'no-store'],
  ]);
  // An access log can have a path, but never a query.
  const paths = [...feed.body.links, ...links].map(({ href }) => href.split('?')[0]);
  expect(JSON.stringify([paths, images, redirect.headers.location, api.logs])).not.toContain(library.key.slice(4));
  expect(api.stack.template.all('ApiGateway::Stage')[0]).not.toHaveProperty('AccessLogSetting');
});

test('a page costs what the search behind it does, and a unit for each book’s files', async () => {
  const least = async (path) => {
    const units = [];
    for (let n = 0; n < 3; n++) units.push((await get(path)).cost.read);
    return Math.min(...units);
  };
  const search = await least('/search?has=file');
  for (const root of ['opds', 'opds2']) expect(await least(`/${root}/books`)).toBeLessThanOrEqual(search + 50);
  expect(await least('/opds/authors')).toBeLessThanOrEqual(await least('/authors'));
});

describe('KOReader', () => {
  const all = (scope, name) => DomUtils.getElementsByTagName(name, scope);
  const atom = async (path) =>
    parseDocument((await get(path, { 'accept-encoding': 'identity' })).text, { xmlMode: true });
  const link = (scope, rel) => all(scope, 'link').find(({ attribs }) => attribs.rel === rel).attribs;

  test('sends Basic unasked, and a HEAD before each feed, whose date it caches by', async () => {
    for (const path of ['/opds', '/opds/books', '/opds/search', '/opds2/new']) {
      const [head, whole] = [await api.anonymous.send('HEAD', path, undefined, library.basic), await get(path)];
      expect([head.status, head.headers['content-length']]).toEqual([200, `${whole.bytes.length}`]);
      expect(Date.parse(head.headers['last-modified'])).toBeGreaterThan(Date.now() - 60_000);
    }
  });

  test.each(['', 'key'])('fills in only the search terms of a template %s', async (inUrl) => {
    const query = inUrl && `?key=${library.key}`;
    const { template } = all(await atom(link(await atom(`/opds${query}`), 'search').href), 'Url')[0].attribs;
    const { href } = linkOf(await json(`/opds2${query}`), 'search');
    for (const url of [template.replace('{searchTerms}', 'low+water'), href.replace(/\{.*\}/, 'low+water')])
      expect((await api.anonymous.get(url, inUrl ? {} : library.basic)).text).toContain('Low Water');
  });

  test('shows only the last author of an entry, and like Thorium no series but that in the summary', async () => {
    const [entry] = all(await atom('/opds/books?query=ferry'), 'entry');
    expect(DomUtils.textContent(all(entry, 'author').at(-1))).toBe('Ana García Robles & Tomas Reed');
    for (const name of ['summary', 'content'])
      expect(DomUtils.textContent(all(entry, name))).toContain('No. 10 in Harbour Cycle');
  });

  test('crashes on a title in several languages', async () => {
    const feed = await json('/opds2/books?query=ferry');
    expect([feed.metadata.title, ...titles(feed)]).toEqual(['Results for “ferry”', 'The Salt Ferry']);
  });

  test('needs Atom as the default namespace and a type on next, and may know only 1.2', async () => {
    const feed = await atom('/opds/books');
    expect([all(feed, 'feed')[0].attribs.xmlns, all(feed, 'entry').length]).toEqual([
      'http://www.w3.org/2005/Atom',
      50,
    ]);
    expect(link(feed, 'next').type).toBe('application/atom+xml;profile=opds-catalog;kind=acquisition');
    const { headers } = await get('/opds', { accept: 'application/opds+json, */*' });
    expect(headers['content-type']).toMatch(/^application\/atom\+xml;profile=opds-catalog;kind=navigation/);
  });

  test('follows no 308', async () => {
    const download = link(await atom('/opds/books?query=ferry'), 'http://opds-spec.org/acquisition').href;
    for (const method of ['HEAD', 'GET']) {
      const urls = [`${api.origin}/opds`, `${api.url}/opds/`, download];
      const answers = await Promise.all(urls.map((url) => api.anonymous.send(method, url, undefined, library.basic)));
      expect(answers.map(({ status }) => status)).toEqual([301, 200, 302]);
    }
    expect((await api.anonymous.get((await get(download)).headers.location)).bytes).toEqual(BYTES);
  });

  test.each([
    ['ferry', /^The Salt Ferry\.epub$/, 'application/epub+zip'],
    ['marginalia', /^Cafe\.EPUB$/, 'application/epub+zip'],
    ['війна', /^_ _ _-\w{6}\.fb2$/, 'application/x-fictionbook+xml'],
    ['ليلة', /^100_ _a_b_\.txt$/, 'text/plain'],
  ])('reads only filename=, from a HEAD (%#)', async (words, name, type) => {
    const { href } = (await json(`/opds2/books?query=${encodeURIComponent(words)}`)).publications[0].links[0];
    const head = (url, headers) => api.anonymous.send('HEAD', url, undefined, headers);
    const { headers } = await head((await head(href, library.basic)).headers.location);
    expect([/filename="?([^";]+)/.exec(headers['content-disposition'])[1], headers['content-type']]).toEqual([
      expect.stringMatching(name),
      type,
    ]);
  });
});

test('a long list of headings opens on a guide to its pages', async () => {
  for (let n = 0; n < 4; n++) {
    const subjects = times(100, (k) => `Topic ${n}${String.fromCharCode(97 + Math.floor(k / 10), 97 + (k % 10))}`);
    const book = await api.admin.book({ title: `Many ${n}`, subjects });
    await api.admin.upload(Buffer.from('x'), { filename: 'x', bookId: book.id });
  }
  const guide = await json('/opds2/subjects');
  expect(guide.navigation).toHaveLength(9);
  for (const { title, href } of guide.navigation.slice(0, -1))
    expect(`${(await json(href)).navigation[0].title} …`).toBe(title);
});
