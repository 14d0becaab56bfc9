import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { synthesize } from '../../infra/local/synthesize.ts';
import { folderWithBundles } from '../infra/bundles.ts';
import { ROOT } from '../support/processes.ts';
import { useStack } from '../support/stack.ts';

const EXAMPLE = join(ROOT, 'docs/examples/v2');

const api = useStack({
  described: (path) => !path.startsWith('/v2'),
  assembly: async () => {
    const folder = folderWithBundles();
    await synthesize(folder, {}, { app: join(EXAMPLE, 'app.ts') });
    return folder;
  },
});

test('the /v2 resource of the docs answers beside /v1, with the same middleware', async () => {
  const { id } = await api.admin.book({ title: 'Both', authors: ['Homer'] });
  expect((await api.anonymous.get(`/books/${id}`)).body.title).toBe('Both');
  expect((await api.anonymous.get(`${api.origin}/v2/books/${id}`)).body).toEqual({ id, name: 'Both' });
  expect((await api.anonymous.get(`${api.origin}/v2/books/${id}?fields=name`, { accept: 'text/plain' })).text).toBe(
    'name: Both\n',
  );
  expect([
    (await api.admin.delete(`${api.origin}/v2/books/${id}`)).status,
    (await api.admin.get(`${api.origin}/v2/users`)).status,
  ]).toEqual([405, 404]);
});

test('the docs show the example as it is', () => {
  expect(readFileSync(join(ROOT, 'docs/extending.md'), 'utf8')).toContain(
    readFileSync(join(EXAMPLE, 'routes.ts'), 'utf8').split('\n\n').slice(1).join('\n\n'),
  );
});
