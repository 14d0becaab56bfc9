import assert from 'node:assert/strict';
import { randomBytes, randomUUID } from 'node:crypto';
import { sessionCookieName } from '../../shared/http/session-cookie.ts';
import { type Checks, createBook, files, fromBucket, mark, outcomeOf, raw, remark } from './trial.ts';

export const GATEWAY_CHECKS: Checks = {
  'URLs have the stage, or the domain': async (client) => {
    const { data } = await client.send<{ _links: { self: { href: string } } }>('GET', '');
    assert.equal(data._links.self.href, client.url);
    assert.equal(
      (await fetch(client.url.replace(/v1$/, 'books?limit=1'), { redirect: 'manual' })).headers.get('location'),
      `${client.url}/books?limit=1`,
    );
  },

  'errors and preflights have the right form': async (client) => {
    assert.deepEqual(await (await raw(client, '/books/none/none/none/')).json(), { message: 'Not Found' });
    const preflight = await raw(client, '/books', {
      method: 'OPTIONS',
      headers: { 'access-control-request-method': 'PUT' },
    });
    assert.match(preflight.headers.get('allow') ?? '', /PUT/);
  },

  'text survives bodies and queries': async (client) => {
    const title = `${mark} é+本 100%; 𝒳`;
    const id = await createBook(client, { title });
    const query = `title=${encodeURIComponent(title)}&sort=+title&since=2020-01-01T00:00:00+01:00&fields=id,title`;
    assert.deepEqual((await client.send<{ entities: object[] }>('GET', `/books?${query}`)).data.entities, [
      { id, title },
    ]);
  },

  'search and the changes show a write at once': async (client) => {
    const title = `${mark} searched`;
    const id = await createBook(client, { title });
    type Found = { entities: object[]; behind?: true };
    const { data } = await client.send<Found>('GET', `/search?q=${encodeURIComponent(title)}&fields=id`);
    if (data.behind) remark('search is behind, so only its answering was checked');
    else assert.deepEqual(data.entities, [{ id }]);
    assert.equal((await client.send<Found>('GET', '/changes?limit=1')).data.entities.length, 1);
  },

  'a page knows its visitor by the cookie, and has its script': async (client) => {
    const cookie = `${sessionCookieName(client.url.replace(/\/v1$/, ''))}=${client.token}`;
    const page = await (await fetch(`${client.url}/upload`, { headers: { cookie } })).text();
    assert.match(page, /data-island="Importer"/);
    const script = await fetch(/<script type="module" src="([^"]+)"/.exec(page)?.[1] ?? '');
    assert.match(script.headers.get('cache-control') ?? '', /immutable/);
    assert.match(await script.text(), /data-island/);
  },

  'compressed responses and 304s get through': async (client) => {
    const description = 'Long enough to compress. '.repeat(100);
    const path = `/books/${await createBook(client, { description })}`;
    const offered = (await raw(client, path, { headers: { 'accept-encoding': 'gzip, identity;q=0' } })).ok;
    if (!offered) remark('compression is switched off in this deployment');
    for (const encoding of offered ? ['br', 'gzip'] : ['identity']) {
      const headers = { accept: 'application/hal+json', 'accept-encoding': encoding };
      const response = await raw(client, path, { headers });
      assert.equal(response.headers.get('content-encoding') ?? 'identity', encoding);
      assert.equal(((await response.json()) as { description: string }).description, description);
      assert.equal(
        (await raw(client, path, { headers: { ...headers, 'if-none-match': response.headers.get('etag') ?? '' } }))
          .status,
        304,
      );
    }
  },

  'parallel writes all succeed, and a contested one has one winner': async (client) => {
    const post = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ title: mark, subjects: [mark] }),
    };
    // Eight at a time stays under the concurrency quota of a new account.
    const made = await Promise.all(Array.from({ length: 8 }, () => raw(client, '/books', post)));
    assert.deepEqual(new Set(made.map(({ status }) => status)), new Set([201]));
    const [first] = made as [Response];
    const { id } = (await first.json()) as { id: string };
    const put = {
      ...post,
      method: 'PUT',
      headers: { ...post.headers, 'if-match': first.headers.get('etag') ?? '' },
    };
    const raced = await Promise.all(Array.from({ length: 8 }, () => raw(client, `/books/${id}`, put)));
    assert.deepEqual(raced.map(({ status }) => status).sort(), [204, 412, 412, 412, 412, 412, 412, 412]);
  },

  'binary bodies arrive whole, with no media type or a wrong one': async (client) => {
    const chunks = [randomBytes(4 * 1024 * 1024), randomBytes(2 * 1024 * 1024), randomBytes(100)];
    const { uploadId } = (await client.send<{ uploadId: string }>('POST', '/chunkedUpload')).data;
    try {
      for (const [n, body] of chunks.entries()) {
        const headers: Record<string, string> =
          n === 0 ? {} : { 'content-type': n === 1 ? 'text/plain' : 'application/json' };
        const offset = Buffer.concat(chunks.slice(0, n)).length;
        const answer = await raw(client, `/chunkedUpload?uploadId=${uploadId}&offset=${offset}`, {
          method: 'PUT',
          headers,
          body,
        });
        assert.deepEqual(await answer.json(), { uploadId, offset: offset + body.length });
      }
      await client.send('POST', `/commitChunkedUpload?uploadId=${uploadId}`, { body: { filename: 'smöke.bin' } });
    } catch (error) {
      await client.send('DELETE', `/chunkedUpload?uploadId=${uploadId}`);
      throw error;
    }
    files.push(uploadId);
    const download = await fromBucket(client, `/files/${uploadId}/content`);
    const head = await fetch(
      (await raw(client, `/files/${uploadId}/content`, { method: 'HEAD' })).headers.get('location') ?? '',
      { method: 'HEAD' },
    );
    assert.equal(head.headers.get('content-length'), download.headers.get('content-length'));
    assert.equal(head.headers.get('content-type'), 'application/octet-stream');
    assert.match(download.headers.get('content-disposition') ?? '', /^attachment.*sm%C3%B6ke/);
    assert.ok(Buffer.from(await download.arrayBuffer()).equals(Buffer.concat(chunks)), 'The download differs');
  },

  'the largest chapter, some 3,100 write units on one partition, is taken': async (client) => {
    const content = randomBytes(1.5 * 1024 * 1024).toString('base64');
    const request = { body: { title: mark, content }, headers: { 'idempotency-key': randomUUID() } };
    const path = client.pathOf(await client.send('POST', `/books/${await createBook(client)}/chapters`, request));
    assert.ok((await client.send<{ content: string }>('GET', path)).data.content === content, 'The chapter differs');
  },

  'an import goes through the queue and the worker': async (client) => {
    const task = client.pathOf(
      await client.send('POST', '/imports', { body: Buffer.from(`title,subjects\n${mark} imported,${mark}\n`) }),
    );
    assert.equal((await outcomeOf<{ created: number }>(client, task)).created, 1);
  },
};
