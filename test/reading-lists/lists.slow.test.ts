import { beforeAll, expect, test } from 'vitest';
import { useStack } from '../support/stack.ts';
import {
  button,
  field,
  follow,
  heading,
  inspect,
  leading,
  live,
  save,
  search,
  sees,
  titles,
  useBrowser,
} from '../web/browser.ts';
import { useNetwork } from '../web/network.ts';

const api = useStack({ stage: 'prod' });
const { open } = useBrowser({ isRough: true });
const network = useNetwork(api);
const ids = {};
let editor;

beforeAll(async () => {
  editor = await api.user('edith', 'editor');
  for (const title of ['Sea Glass', 'Sea Holly', 'Sea Wall', 'Inland'])
    ids[title] = (await editor.book({ title, authors: ['Mira Holt'], description: 'A made-up book.' })).id;
});

const made = async (title, ...books) =>
  `/lists/${(await editor.post('/lists', { title, bookIds: books.map((name) => ids[name]) })).body.id}`;
const stored = (path) => editor.titles(`${path}/books`);
const order = (page) => page.locator('.book-order bdi').allTextContents();

async function choose(page, title) {
  await button(page, 'Add to a reading list').click();
  await button(page, title).click();
  await sees(page, 'Adding to');
}

test('an editor makes a list, fills it from results and a book’s page, orders and features it; a visitor prints it', async () => {
  const page = await open(api, '', { as: editor });
  await follow(page, 'Reading lists');
  await field(page, 'Title').fill('Summer <reading>');
  await leading(page, () => button(page, 'Make a list').click());
  await live(page);
  await follow(page, 'Find books to add');
  await search(page, 'sea');
  for (const title of ['Sea Wall', 'Sea Glass', 'Sea Holly']) await button(page, `Add to the list: ${title}`).click();
  await sees(page, /Adding to Summer <reading> · 3 books/);
  await inspect(page, 'list-picking');
  await page.goto(`${api.url}/books/${ids.Inland}`);
  await button(page, 'Add to the list').click();
  await sees(page, /4 books/);

  await follow(page, 'Summer <reading>');
  await live(page);
  expect(await order(page)).toEqual(['Sea Wall', 'Sea Glass', 'Sea Holly', 'Inland']);
  await button(page, 'Move down: Sea Wall').click();
  await page.keyboard.press('Enter');
  await field(page, 'Place in the list: Inland').fill('1');
  await page.keyboard.press('Tab');
  await button(page, 'Remove: Sea Glass').dblclick();
  await field(page, 'Description').fill('Read two of these.');
  await page.getByLabel('Show it on the home page').check();
  await save(page.getByRole('form', { name: 'Details' }));
  await inspect(page, 'list-editor');

  const visitor = await open(api, '', { javaScriptEnabled: false });
  expect(await visitor.locator('.featured .title').allTextContents()).toEqual(['Inland', 'Sea Holly', 'Sea Wall']);
  await follow(visitor, 'Sea Holly');
  await follow(visitor, 'Summer <reading>');
  expect({ heading: await heading(visitor), titles: await titles(visitor) }).toEqual({
    heading: 'Summer <reading>',
    titles: ['Inland', 'Sea Holly', 'Sea Wall'],
  });
  await visitor.emulateMedia({ media: 'print' });
  const printed = await visitor.locator('body').innerText();
  expect(printed).toMatch(/Read two of these\..*Inland.*Mira Holt.*Sea Wall.*\/v1\/lists\/\w{26}/s);
  expect(printed).not.toMatch(/Sign in|Publishers|API/);
  if (process.env.SCREENSHOTS) await visitor.pdf({ path: 'screenshots/list.pdf' });

  for (const [name, url] of Object.entries({ list: visitor.url(), lists: `${api.url}/lists`, 'home-lists': api.url })) {
    await page.goto(url);
    await live(page);
    await inspect(page, name);
  }
});

test('a book is added once, through a double press, a lost answer and another editor’s change', async () => {
  const path = await made('Rough');
  const page = await open(api, '/search?q=sea', { as: editor });
  await choose(page, 'Rough');
  await button(page, 'Add to the list: Sea Glass').dblclick({ delay: 100 });
  await button(page, 'Take off the list: Sea Glass').waitFor();

  await editor.patch(path, [{ op: 'add', path: '/bookIds/0', value: ids.Inland }]);
  network.drop({ once: true });
  await button(page, 'Add to the list: Sea Wall').click();
  await button(page, 'Take off the list: Sea Wall').waitFor();
  expect(await stored(path)).toEqual(['Inland', 'Sea Glass', 'Sea Wall']);

  network.drop();
  await button(page, 'Take off the list: Sea Glass').click();
  await sees(page, 'it is not known whether this is done');
  network.mend();
  await button(page, 'Take off the list: Sea Glass').click();
  await button(page, 'Add to the list: Sea Glass').waitFor();
  expect(await stored(path)).toEqual(['Inland', 'Sea Wall']);

  await editor.delete(path);
  await button(page, 'Add to the list: Sea Holly').click();
  await sees(page, 'Someone has deleted the list meanwhile');
});

test('an order that is saved after another editor has added a book keeps both', async () => {
  const path = await made('Shared', 'Sea Glass', 'Sea Holly');
  const page = await open(api, `${path}/editor`, { as: editor });
  await button(page, 'Move up: Sea Holly').click();
  await editor.patch(path, [{ op: 'add', path: '/bookIds/-', value: ids.Inland }]);
  await button(page, 'Save').click();
  await sees(page, 'Someone else has changed this meanwhile');
  expect(await page.locator('.conflict').innerText()).not.toContain(ids.Inland);
  await save(page.getByRole('form', { name: 'Details' }));
  expect(await stored(path)).toEqual(['Sea Holly', 'Sea Glass', 'Inland']);

  await button(page, 'Delete this list').click();
  await leading(page, () => button(page, 'Yes, go ahead').click());
  expect((await editor.get(path)).status).toBe(404);
});
