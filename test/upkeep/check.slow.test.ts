import { readFileSync, statSync } from 'node:fs';
import { marshall } from '@aws-sdk/util-dynamodb';
import { beforeAll, describe, expect, test } from 'vitest';
import { newId } from '../../shared/ids.ts';
import { times } from '../support/client.ts';
import { killAfter, onFirst, writes } from '../support/faults.ts';
import { follower } from '../support/follower.ts';
import { indexing, onObject, recycle } from '../support/replica.ts';
import { useStack } from '../support/stack.ts';
import { answersOf, expectSound, operate, operated, stock } from './operator.ts';

const api = useStack();
const NAMES = ['rows', 'claims', 'parts', 'files', 'shelved', 'long', 'twin', 'spare'];
let [books, reader, key] = [];

const find = async (pk, sk = '', table = 'Catalog') => {
  const items = await api.items(table, { withChanges: true });
  const item = items.find((it) => it.pk.startsWith(pk) && it.sk.includes(sk));
  if (!item) throw new Error(`There is no item ${pk} ${sk}`);
  return item;
};
const drop = (item, table = 'Catalog') => api.remove(table, item);
const lose = async (pk, sk, table) => drop(await find(pk, sk, table), table);
const alter = async (pk, sk, change, table = 'Catalog') => {
  const item = await find(pk, sk, table);
  const { data, ...changed } = { ...item, ...(typeof change === 'function' ? change(item) : change) };
  const Item = { ...marshall(changed, { removeUndefinedValues: true }), ...(data && { data: { B: data } }) };
  await api.asOperator('dynamodb', 'PutItem', { TableName: api.nameOf('DynamoDB::Table', table), Item });
};
const kindsIn = ({ damages }) => damages.map(({ damage }) => damage);
const everything = () => Promise.all(['Catalog', 'Users', 'Sessions'].map((table) => api.items(table)));
const GONE = newId();

/** Each is what a restore that cuts through a transaction can leave, by the name that the check gives it. */
const MENDABLE = {
  'missing listing row': () => lose('sort#title#es', books.rows.id),
  'wrong listing row': () => alter('subject#', books.rows.id, ({ s }) => ({ s: s.replace('Stock', 'Other') })),
  'stray listing row': () => alter('sort#id', books.rows.id, { sk: `1 ${GONE}` }),
  'stray former listing': () => api.put('Catalog', { pk: `book#${books.rows.id}`, sk: 'former', listed: '{}' }),
  'wrong marks on a book': () => alter(`book#${books.rows.id}`, 'book', { dependents: undefined, lists: ['en@1'] }),
  'missing ISBN claim': () => lose(`isbn#${books.claims.isbn}`),
  'wrong ISBN claim': () => alter(`isbn#${books.rows.isbn}`, '', { id: GONE }),
  'stray ISBN claim': () => api.put('Catalog', { pk: 'isbn#9780156012195', sk: 'isbn', id: books.claims.id }),
  'missing barcode claim': () => lose('barcode#claims'),
  'wrong barcode claim': () => alter('barcode#rows', '', { id: newId() }),
  'stray barcode claim': () => alter('barcode#parts', '', { pk: 'barcode#former' }),
  'wrong count of copies': () => alter(`book#${books.parts.id}`, 'book', { copies: 7 }),
  'missing chapter row': () => lose(`chapters#${books.parts.id}`, 'order#'),
  'wrong chapter row': () => alter(`chapters#${books.claims.id}`, 'order#', { title: 'Former' }),
  'stray chapter row': () => alter(`chapters#${books.rows.id}`, 'order#', { sk: `order#0 ${GONE}` }),
  'stray piece of a chapter': () =>
    alter(`chapters#${books.parts.id}`, 'text#', ({ sk }) => ({
      sk: `${sk.slice(0, -1)}1`,
      rev: 'former',
      head: undefined,
    })),
  'chapter of no book': () => alter(`chapters#${books.parts.id}`, 'text#', { pk: `chapters#${GONE}` }),
  'copy of no book': () => alter(`copies#${books.parts.id}`, '', { pk: `copies#${GONE}`, bookId: GONE }),
  'missing cover row': () => lose(`covers#${books.parts.id}`),
  'stray cover row': () => alter(`covers#${books.rows.id}`, '', { sk: GONE }),
  'missing file record': () => lose(`file#${books.files.file}`),
  'missing file row': () => lose('files#book#', books.parts.file),
  'wrong file row': () => alter('files#owner#', books.rows.file, { filename: 'former.pdf' }),
  'stray file row': () => alter('files#owner#', books.parts.file, { sk: GONE, id: GONE }),
  'wrong shelf count': () => alter('shelfsize#', '', { entries: 99 }),
  'review or note out of step with its entry': () => alter('shelfremarks#', books.shelved.id, { rev: 'other' }),
  'review or note of no entry': () => alter('shelfremarks#', books.rows.id, { sk: GONE }),
  'shelf entry of no user': () => alter('shelf#', books.rows.id, { pk: `shelf#${GONE}` }),
  'missing sign-in record': () => lose('principal#reader', '', 'Sessions'),
  'wrong sign-in record': () => alter('principal#cataloguer', '', { role: 'admin' }, 'Sessions'),
  'stray sign-in record': () => alter('principal#admin', '', { pk: 'principal#former' }, 'Sessions'),
  'stray key grant': () => alter('apikey#', '', { pk: 'apikey#zz' }, 'Sessions'),
  'keys of no user': () => alter('apikeys#', '', { pk: `apikeys#${GONE}` }, 'Sessions'),
  'missing key grant': async () =>
    drop(
      (await api.items('Sessions')).find(({ pk, sk }) => sk === 'grant' && pk !== 'apikey#zz'),
      'Sessions',
    ),
  'wrong count of admins': () => alter('admins', '', { admins: 2 }, 'Users'),
  'wrong count of books': () => alter('catalog', 'count#', ({ total = 0 }) => ({ total: total + 3, in_sv: 1 })),
  'counter of another epoch': () => alter('catalog', 'count#', { epoch: 9 }),
  'counter behind its changes': async () => {
    const { pk } = await find('changes#');
    await alter('catalog', pk.replace('changes', 'count'), ({ changes }) => ({ changes: changes - 1 }));
  },
};

beforeAll(async () => {
  ({ books, reader, key } = await stock(api, NAMES));
});

test('a deployment that nothing has happened to is sound', async () => {
  expect(await operate(api, 'check').ended).toMatchObject({ code: 0, stdout: 'All is sound.\n' });
});

test('each kind of damage is found without a write, and mended with nothing lost', async () => {
  const before = await answersOf(api);
  for (const plant of Object.values(MENDABLE)) await plant();
  const [planted, expected] = [await everything(), expect.arrayContaining(Object.keys(MENDABLE))];
  const found = await operated(api, 'check');
  expect([found.code, kindsIn(found), await everything()]).toEqual([1, expected, planted]);

  const mended = await operated(api, 'check', '--repair');
  expect([mended.code, mended.damages.filter(({ left }) => left)]).toEqual([0, []]);
  await expectSound(api);
  expect(await answersOf(api)).toEqual(before);
  expect([(await reader.get('/caller')).status, (await api.as(key).get('/caller')).body.role]).toEqual([200, 'editor']);
  expect(readFileSync(mended.kept, 'utf8')).toMatch(/Notes on rows/);
  expect([readFileSync(mended.kept, 'utf8').trim().split('\n').length, statSync(mended.kept).mode & 0o777]).toEqual([
    6, 0o600,
  ]);
});

async function expectMended(...kinds) {
  const { code, damages } = await operated(api, 'check', '--repair');
  expect([code, kindsIn({ damages })]).toEqual([0, expect.arrayContaining(kinds)]);
  await expectSound(api);
}

test('a lost list state is made again', async () => {
  await lose('catalog', 'state');
  await expectMended('missing list state');
  expect(await api.admin.titles('/books?sort=title&lang=es')).toEqual(NAMES.toSorted().map((name) => `El ${name}`));
});

test('a book that has changed or gone with no record of it is put right in search and on shelves', async () => {
  await Promise.all([api.admin.get('/search?q=spare'), reader.get('/users/reader/books')]);
  await alter(`book#${books.twin.id}`, 'book', ({ doc }) => ({ doc: doc.replace('The twin', 'The quokka') }));
  await lose(`book#${books.spare.id}`, 'book');
  await expectMended('book that search has wrong', 'stale shelf index', 'file of no book');
  expect(await api.admin.titles('/search?q=quokka')).toEqual(['The quokka']);
  const counts = ['/search', '/books', '/users/reader/books'].map(
    async (path) => (await api.admin.get(path)).body.pagination.count,
  );
  expect(await Promise.all(counts)).toEqual(times(3, () => NAMES.length - 1));
  expect((await api.admin.get(`/files/${books.spare.file}`)).body).not.toHaveProperty('bookId');
});

test('an index that is cut short is made again', async () => {
  await onObject(api, 'PUT', (await find('search')).object.key, Buffer.from('short'));
  await expectMended('search index that cannot be used');
  await indexing(api);
  recycle(api);
  expect(await api.admin.titles('/search?q=quokka')).toEqual(['The quokka']);
});

test('a chapter or a note whose text is lost can be read and written again', async () => {
  await lose(`chapters#${books.long.id}`, `${books.long.chapter}#1`);
  await lose('shelfremarks#', books.long.id);
  await expectMended('chapter that has lost its text', 'shelf entry that has lost its review or note');
  const path = `${books.long.path}/chapters/${books.long.chapter}`;
  expect((await api.admin.get(path)).body).toMatchObject({ title: 'One' });
  expect((await api.admin.put(path, { title: 'One', content: 'Again' })).status).toBe(204);
  expect((await reader.get(`/users/reader${books.long.path}`)).body.shelf.status).toBe('read');
});

test('work that waits for the sweeper is no damage, and a repair finishes it', async () => {
  const { id } = await api.admin.book({ title: 'Doomed' });
  await api.admin.post(`/books/${id}/copies`, { barcode: 'doomed' });
  await api.admin.delete(`/books/${id}`);
  api.intercept(onFirst((call) => writes(call, '"chores"'), killAfter));
  await api.admin.delete(`/bin/${id}`);
  expect(await operated(api, 'check')).toMatchObject({ code: 0, damages: [], pending: 1 });
  expect(await operated(api, 'check', '--repair')).toMatchObject({ code: 0, damages: [], pending: 0 });
});

describe('while others write', () => {
  test('nothing is taken for damage', async () => {
    let isOver = false;
    const writer = async (name) => {
      for (let n = 0; !isOver; n++) {
        const { id } = await api.admin.book({ title: `${name} ${n}`, language: 'sv' });
        await api.admin.post(`/books/${id}/copies`, { barcode: `${name}${n}` });
        await api.admin.put(`/users/admin/books/${id}`, { notes: name });
        await api.admin.put(`/books/${id}`, { title: `${name} again ${n}`, language: 'da' });
        if (n > 3) await api.admin.delete(`/books/${id}`);
      }
    };
    // A scan that takes its time meets more writes.
    api.intercept(async (call, proceed) =>
      proceed(call.action === 'Scan' ? { ...call, input: { ...call.input, Limit: 5 } } : call),
    );
    const writers = Promise.all(['first', 'second'].map(writer));
    const result = await operated(api, 'check', '--repair');
    isOver = true;
    await writers;
    expect(result).toMatchObject({ code: 0, damages: [] });
  });

  test('a copy that has yet to land when its book is read is not taken for missing', async () => {
    const pk = `copies#${books.rows.id}`;
    let landsAt;
    api.intercept(async (call, proceed) => {
      const answer = await proceed(call);
      if (call.caller || Date.now() > landsAt || !answer.body.Items) return answer;
      if (call.input.ExpressionAttributeValues?.[':pk'].S === pk) landsAt ??= Date.now() + 900;
      return { ...answer, body: { ...answer.body, Items: answer.body.Items.filter((item) => item.pk.S !== pk) } };
    });
    expect([await operated(api, 'check', '--repair'), landsAt > 0]).toMatchObject([{ code: 0, damages: [] }, true]);
  });

  test('a mend does not undo a write that overtakes it', async () => {
    const { id } = await api.admin.book({ title: 'Before' });
    await lose('word#bef', id);
    const overtake = async (call, proceed) => {
      await api.admin.put(`/books/${id}`, { title: 'After' });
      return proceed(call);
    };
    api.intercept(onFirst((call) => !call.caller && writes(call, 'word#bef'), overtake));
    expect(await operated(api, 'check', '--repair')).toMatchObject({
      code: 0,
      damages: [{ damage: 'missing listing row' }],
    });
    expect(await api.traces('Before')).toEqual([]);
  });
});

test('after a point-in-time restore, followers are told to start again', async () => {
  const copy = follower(api.admin);
  await copy.catchUp();
  expect((await operated(api, 'check', '--restored')).code).toBe(2);
  expect((await operated(api, 'check', '--repair', '--restored')).code).toBe(0);
  await expect(copy.step()).rejects.toThrow('410');
  const all = await api.admin.walk('/books?limit=200');
  expect([await follower(api.admin).catchUp(), await api.admin.walk('/search?sort=createdAt&limit=200')]).toEqual([
    all,
    all,
  ]);
});

test('what only a person can decide is reported, and left as it is', async () => {
  await alter(`book#${books.twin.id}`, 'book', ({ doc }) => ({ doc: doc.replace(books.twin.isbn, books.rows.isbn) }));
  await alter(`copies#${books.twin.id}`, '', { barcode: 'rows' });
  await alter(`book#${books.shelved.id}`, 'book', { doc: '{"tit' });
  await onObject(api, 'DELETE', `files/${books.files.file}`);
  await onObject(api, 'DELETE', `covers/${(await find(`covers#${books.files.id}`)).sk}/thumbnail.jpg`);
  await onObject(api, 'PUT', `files/${GONE}`, Buffer.from('Uploaded after the restore point'));
  const { code, damages, unnamed } = await operated(api, 'check', '--repair');
  expect([code, kindsIn({ damages: damages.filter(({ left }) => left) })]).toEqual([
    1,
    [
      'barcode that another copy has too',
      'book that cannot be read',
      'file whose bytes are missing or cut short',
      'ISBN that another book has too',
      'missing image of a cover',
    ],
  ]);
  expect([unnamed, await api.objects(GONE)]).toEqual([expect.arrayContaining([`files/${GONE}`]), [`files/${GONE}`]]);
  expect((await api.admin.get(`/books/isbn/${books.rows.isbn}`)).headers.location).toContain(books.rows.id);
});
