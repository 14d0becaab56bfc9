import { expect, test } from 'vitest';
import { epub, page } from '../support/archives.ts';
import { times } from '../support/client.ts';
import { killAfter, onFirst, overtaken, refusal, writes } from '../support/faults.ts';
import { image } from '../support/images.ts';
import { isbn } from '../support/random.ts';
import { useStack } from '../support/stack.ts';

// In each test someone gets in between what an import has read and what it is about to write.

const api = useStack();
const writing = (text) => (call) => writes(call, text);
const titled = async (title) => (await api.admin.walk(`/books?title=${title}`))[0];

test('a file that is deleted while the first release’s files are being entered by content leaves no row', async () => {
  const { id: bookId } = await api.admin.book({ title: 'Scanned' });
  const { id } = (await api.admin.upload(Buffer.from('scan'), { filename: 's', bookId })).body;
  const file = await epub('First of all');
  const [{ status }] = await overtaken(
    api,
    writing('files#content#4'),
    () => api.admin.import(file),
    () => api.admin.delete(`/files/${id}`),
  );
  expect([status, await api.traces(id)]).toEqual([201, []]);
});

test('two imports of one book, of which only one has its ISBN, make it once', async () => {
  const send = (more) => () => api.admin.import(`title,author,isbn,year\nRaced,Homer,${more}`);
  await overtaken(api, writing('Raced'), send(`${isbn(1)},`), send(',1900'));
  expect(await api.admin.walk('/books?title=raced&fields=isbn,year')).toEqual([{ isbn: isbn(1), year: 1900 }]);
});

test('a copy whose barcode has just been taken is kept without it', async () => {
  const { id } = await api.admin.book({ title: 'Quicker' });
  const [{ body }] = await overtaken(
    api,
    writing('barcode#7'),
    () => api.admin.import('title,author,barcode\nSlower,Homer,7'),
    () => api.admin.post(`/books/${id}/copies`, { barcode: '7' }),
  );
  expect([
    body.problems.map(({ field }) => field),
    await api.admin.walk(`${body.books[0]}/copies?fields=barcode`),
  ]).toEqual([['barcode'], [{}]]);
});

test('a row whose book has just been deleted makes no copies, and one whose book is full says so', async () => {
  const remove = async () => api.admin.delete(`/books/${(await titled('fleeting')).id}`);
  const [{ status }] = await overtaken(
    api,
    writing('copies#'),
    () => api.admin.import('title,author,location\nFleeting,Homer,Loft'),
    remove,
  );
  expect([status, await api.traces('Loft')]).toEqual([201, []]);

  const { id } = await api.admin.book({ title: 'Full', authors: ['Homer'] });
  await api.put('Catalog', { ...(await api.traces(id)).find(({ sk }) => sk === 'book'), copies: 999 });
  expect((await api.admin.import('title,author,copies\nFull,Homer,3')).body).toMatchObject({
    updated: 1,
    problems: [{ code: 'limit_exceeded' }],
  });
});

test('a worker that is killed among a register’s copies counts and makes each once', async () => {
  api.intercept(
    onFirst(writing('Cellar'), async (call, proceed) => {
      await killAfter(call, proceed);
      api.pass(60_000);
      await api.sweep();
    }),
  );
  const { body } = await api.admin.import(
    'title,author,location\nKilled,Homer,Attic\nKilled,Homer,Cellar\nKilled,Homer,Cellar',
  );
  expect([body.created, body.updated, (await api.admin.walk(`${body.books[0]}/copies`)).length]).toEqual([1, 2, 3]);
});

test('copies that are made side by side share one renewal of their task’s lease', async () => {
  api.intercept(onFirst(writing('Stack'), (call, proceed) => proceed(call).finally(() => api.pass(20_000))));
  const { body } = await api.admin.import(
    `title,author,location\n${times(12, (n) => `Leased ${n},Homer,Stack`).join('\n')}`,
  );
  expect(body.created).toBe(12);
}, 20_000);

async function jacketed(title) {
  const manifest = '<manifest><item id="cover" href="c.png" media-type="image/png"/></manifest>';
  return epub('', {
    'book.opf': `<package><metadata><title>${title}</title></metadata>${manifest}</package>`,
    'c.png': await image(40, 60),
  });
}

test('an EPUB’s cover does not replace one that has just been put', async () => {
  const file = await jacketed('Jacketed');
  const put = async () => api.admin.put(`/books/${(await titled('jacketed')).id}/cover`, await image(20, 30));
  await overtaken(api, writing('newcover'), () => api.admin.import(file), put);
  expect((await titled('jacketed')).cover).toEqual({ width: 20, height: 30 });
});

test('an EPUB that the first release had begun goes on with a chapter for each document', async () => {
  const file = await epub('Begun', { 'text/two.xhtml': page('<p>No heading.</p>') });
  // The first release's checkpoint is today's without the name of the format.
  api.intercept(
    onFirst(writing('\\"report\\"'), async (call, proceed) => {
      await killAfter(
        { ...call, input: JSON.parse(JSON.stringify(call.input).replace('\\"format\\":\\"epub\\",', '')) },
        proceed,
      );
      api.pass(60_000);
      await api.sweep();
    }),
  );
  expect(await api.admin.titles(`${(await api.admin.import(file)).body.books[0]}/chapters`)).toEqual([
    'The Meadow',
    'Section 2',
  ]);
});

test('past 5,000 books of a title, an exact match is still found, and a new book gets a warning', async () => {
  await api.admin.book({ title: 'Poems', authors: ['Homer'] });
  api.intercept(async (call, proceed) => {
    const answer = await proceed(call);
    const { action, input } = call;
    if (
      action !== 'Query' ||
      !input.ExpressionAttributeValues[':pk'].S.startsWith('title#') ||
      input.ExpressionAttributeValues[':from']
    )
      return answer;
    const row = (n) => ({
      pk: input.ExpressionAttributeValues[':pk'],
      sk: { S: `x ${n}` },
      s: { S: '{"title":"Poems","authors":["Other"]}' },
    });
    return { ...answer, body: { Items: times(input.Limit, row), LastEvaluatedKey: row(0) } };
  });
  const { body } = await api.admin.import('title,author\nPoems,Homer\nPoems,Sappho');
  expect(body).toMatchObject({ created: 1, unchanged: 1, problems: [{ line: 3, code: 'limit_exceeded' }] });
});

test('a book that gives up its ISBN while a row is being matched by it does not take that row', async () => {
  const { id } = await api.admin.book({ title: 'Renumbered', authors: ['Homer'], isbn: isbn(71) });
  const [{ body }] = await overtaken(
    api,
    ({ action, caller, input }) => caller?.name === 'worker' && action === 'GetItem' && input.Key.pk.S === `book#${id}`,
    () => api.admin.import(`title,author,isbn\nRenumbered,Homer,${isbn(71)}`),
    () => api.admin.patch(`/books/${id}`, [{ op: 'replace', path: '/isbn', value: isbn(72) }]),
  );
  expect([body.created, await api.admin.count(`isbn=${isbn(71)}`)]).toEqual([1, 1]);
});

test('a copy whose write fails is tried again, and not reported as one too many', async () => {
  api.intercept(onFirst(writing('barcode#unlucky'), refusal));
  const { body } = await api.admin.import('title,author,barcode\nUnlucky,Homer,unlucky');
  expect([body.problems, (await api.admin.get('/copies/unlucky')).status]).toEqual([[], 302]);
});

test('an update whose book has just been deleted creates none', async () => {
  const { id } = await api.admin.book({ title: 'Withdrawn', isbn: isbn(73) });
  const erase = () => api.admin.delete(`/books/${id}`).then(() => api.admin.delete(`/bin/${id}`));
  const readsBook = ({ caller, input }) => caller?.name === 'worker' && JSON.stringify(input).includes(`book#${id}`);
  api.intercept(onFirst(readsBook, (call, proceed) => proceed(call).finally(erase)));
  const { body } = await api.admin.import(`isbn,year\n${isbn(73)},1999`, '?update=true');
  expect([body.created, body.rejected, await api.admin.count('title=withdrawn')]).toEqual([0, 1, 0]);
});

test('an EPUB’s cover whose write fails is tried again, and not reported as unusable', async () => {
  const file = await jacketed('Unlucky jacket');
  api.intercept(onFirst(writing('newcover'), refusal));
  const { body } = await api.admin.import(file);
  expect([body.problems.filter(({ field }) => field === 'cover'), (await titled('unlucky jacket')).cover]).toEqual([
    [],
    { width: 40, height: 60 },
  ]);
});

test('an uploaded EPUB that is deleted just before it is attached stays deleted', async () => {
  const { id } = (await api.admin.upload(await epub('Retracted'))).body;
  const [{ status }] = await overtaken(
    api,
    ({ input }) => JSON.stringify(input).includes('attachment#'),
    () => api.admin.import(undefined, `?fileId=${id}`),
    () => api.admin.delete(`/files/${id}`),
  );
  expect([status, await api.admin.walk(`/books/${(await titled('retracted')).id}/files`)]).toEqual([201, []]);
});
