import { beforeAll, expect, test } from 'vitest';
import { useStack } from '../support/stack.ts';

// A key with a reader's role may stand in a URL. Whoever's it is, it gives nothing that holds notes.

const api = useStack();
let keyed;

beforeAll(async () => {
  keyed = api.as((await api.admin.post('/users/admin/keys', { name: 'E-reader', role: 'reader' })).body.key);
});

test.each([
  ['the samples of a dry run', 'title,author,notes,copy note\nEmma,A,Secret one,Secret two'],
  ['what a warning quotes', 'title,author,year\nEmma,A,Secret'],
  ['what a refusal quotes', 'Emma,Secret'],
])('%s are left out of its tasks', async (_, file) => {
  const accepted = api.admin.post('/imports?dryRun=true', file);
  const own = await api.admin.finish(accepted);
  const seen = await keyed.get((await accepted).headers.location);
  expect(own.text).toContain('Secret');
  expect(seen.status).toBe(own.status);
  expect(seen.text + (await keyed.get('/tasks')).text).not.toContain('Secret');
});

test('it downloads the file of a book, but no export and no other upload', async () => {
  const { admin } = api;
  const { id: bookId } = await admin.book({ title: 'Emma' });
  const files = {
    attached: await admin.upload(Buffer.from('Text'), { filename: 'emma.txt', bookId }),
    unattached: await admin.upload(Buffer.from('title,notes')),
    exported: await admin.finish(admin.post('/exports')),
  };
  const statuses = {};
  for (const [name, { body }] of Object.entries(files))
    statuses[name] = (await keyed.get(`/files/${body.id}/content`)).status;
  expect(statuses).toEqual({ attached: 302, unattached: 404, exported: 404 });
});
