import { languageShown } from '../../shared/books/book-languages.ts';
import { validatorOf } from '../../shared/conditions.ts';
import { documentBody, PATCH_BODY, replacingBody } from '../../shared/http/bodies.ts';
import { collection } from '../../shared/http/collection.ts';
import { created, type Document, type Kind, NO_CONTENT, ok, type Reply, updated } from '../../shared/http/document.ts';
import { asFilter, custom, flag, textual } from '../../shared/http/parameters.ts';
import { type Resource, route } from '../../shared/http/route.ts';
import { isId } from '../../shared/ids.ts';
import { mapPage } from '../../shared/lists/page.ts';
import { createList, deleteList, getList, updateList } from '../../shared/reading-lists/list-store.ts';
import {
  LIST,
  LIST_MEMBERS,
  type ListInput,
  listView,
  type ReadingList,
} from '../../shared/reading-lists/reading-list.ts';
import { LIST_DOCUMENTS } from '../../shared/reading-lists/schemas.ts';
import { defaultLocale } from '../../shared/settings.ts';
import { validate } from '../../shared/validation.ts';
import { lazyPage } from '../../web/pages/lazy-page.ts';
import { BOOK_KIND, bookDocument } from '../books/documents.ts';
import { BOOK_LISTING } from '../books/listing.ts';

const LIST_KIND: Kind = { name: 'list', plural: 'lists', schema: 'List', members: LIST_MEMBERS };
const root = '/v1/lists';
const path = '/v1/lists/{id}';
const write = { path, access: 'editor', conditional: true } as const;
const STALE: [string] = ['The version is stale'];

/** Loaded on demand, with the collation table. */
const pages = (): Promise<typeof import('../../shared/reading-lists/list-pages.ts')> =>
  import('../../shared/reading-lists/list-pages.ts');

function listDocument(list: ReadingList): Document {
  const href = `${root}/${list.id}`;
  const links = { self: { href }, collection: { href: root }, books: { href: `${href}/books` } };
  return { name: 'list', data: listView(list), links: () => links };
}

async function listReply({ params }: { params: { id: string } }): Promise<Reply> {
  const list = await getList(params.id);
  return ok(listDocument(list), { validator: validatorOf(list) });
}

export const lists: Resource = {
  name: 'lists',
  roots: [root],
  documents: LIST_DOCUMENTS,
  needs: {
    catalog: ['GetItem', 'BatchGetItem', 'Query', 'PutItem', 'UpdateItem', 'DeleteItem', 'ConditionCheckItem'],
    tasks: ['GetItem', 'PutItem'],
    sessions: ['BatchGetItem'],
    objects: { covers: ['GetObject'] },
  },
  routes: [
    ...collection({
      path: root,
      id: 'Lists',
      summary: 'List the reading lists',
      access: 'public',
      kind: LIST_KIND,
      sorts: ['id', 'title'],
      filters: {
        title: textual('The whole title'),
        featured: asFilter(flag('Whether it is featured')),
        bookId: custom('A book that it has', 'the id of a book', (text) => (isId(text) ? text : undefined)),
      },
      html: lazyPage('lists'),
      list: async ({ filters }, request) => mapPage(await (await pages()).pageOfLists(filters, request), listDocument),
    }),

    route({
      method: 'POST',
      path: root,
      id: 'createList',
      summary: 'Publish a reading list',
      access: 'editor',
      body: documentBody(LIST),
      idempotent: {},
      responses: { 201: ['The new list', 'List'] },
      handle: async ({ body, once }) => {
        const list = await once<ReadingList>((receipt) => createList(body, receipt));
        return created(`${root}/${list.id}`, listDocument(list), { validator: validatorOf(list) });
      },
    }),

    route({
      method: 'GET',
      path,
      id: 'getList',
      summary: 'Read a reading list',
      access: 'public',
      returns: LIST_KIND,
      html: lazyPage('list'),
      responses: { 200: ['The list', 'List'] },
      handle: listReply,
    }),

    route({
      ...write,
      method: 'PUT',
      id: 'replaceList',
      summary: 'Replace a reading list',
      body: replacingBody(LIST),
      responses: { 204: ['Replaced'], 409: STALE },
      handle: async ({ params, body, conditions }) =>
        updated(validatorOf(await updateList(params.id, conditions, body))),
    }),

    route({
      ...write,
      method: 'PATCH',
      id: 'patchList',
      summary: 'Patch a reading list, as to add, move or remove a book',
      body: PATCH_BODY,
      responses: { 204: ['Patched'], 409: STALE },
      handle: async ({ params, body, conditions }) => {
        const { applyPatch } = await import('../../shared/json-patch.ts');
        const change = (current: object): ListInput => validate(LIST, applyPatch(current, body), current);
        return updated(validatorOf(await updateList(params.id, conditions, change)));
      },
    }),

    route({
      ...write,
      method: 'DELETE',
      id: 'deleteList',
      summary: 'Delete a reading list; its books stay',
      responses: { 204: ['Deleted'] },
      handle: async ({ params, conditions }) => {
        await deleteList(params.id, conditions);
        return NO_CONTENT;
      },
    }),

    ...collection({
      ...BOOK_LISTING,
      sorts: ['position', ...BOOK_LISTING.sorts],
      path: '/v1/lists/{id}/books',
      id: 'ListedBooks',
      summary: 'List the books of a reading list',
      access: 'public',
      kind: BOOK_KIND,
      list: async ({ params, filters }, request, locale = defaultLocale()) => {
        const page = await (await pages()).pageOfListedBooks(await getList(params.id), filters, request, locale);
        return mapPage(page, (book) => bookDocument(book, languageShown(book, locale)));
      },
    }),

    route({
      method: 'GET',
      path: '/v1/lists/{id}/editor',
      id: 'getListEditorPage',
      summary: 'A page for editing a reading list',
      access: 'editor',
      html: lazyPage('listEditor'),
      produces: ['text/html'],
      responses: { 200: ['The page'] },
      handle: listReply,
    }),
  ],
};
