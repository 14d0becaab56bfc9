import { fileURLToPath } from 'node:url';
import {
  collection,
  created,
  type Document,
  documentBody,
  found,
  getBook,
  inCatalog,
  isId,
  listPartition,
  mapPage,
  NO_CONTENT,
  newId,
  nonBlankText,
  notFound,
  type Range,
  type Resource,
  route,
  rowKey,
  transact,
  transactForBook,
  z,
} from 'shelfstack/resource';

interface Tip {
  id: string;
  text: string;
  by: string;
}

const TIP = { resource: 'Tip', schema: z.strictObject({ text: nonBlankText(500) }) };
const tipsOf = (bookId: string): Range => inCatalog(`x-tips#${bookId}`);
const tipDocument = ({ id, text, by }: Tip): Document => ({ name: 'tip', data: { id, text, by } });

export const tips: Resource = {
  name: 'tips',
  entry: fileURLToPath(new URL('handler.ts', import.meta.url)),
  items: [{ noun: 'tip', pk: 'x-tips#{book}', sk: '{id}', onDelete: 'remove' }],
  needs: {
    catalog: ['GetItem', 'Query', 'PutItem', 'UpdateItem', 'DeleteItem', 'ConditionCheckItem'],
    tasks: ['GetItem', 'PutItem'],
    sessions: ['BatchGetItem'],
  },
  routes: [
    route({
      method: 'POST',
      path: '/v1/books/{id}/tips',
      id: 'createTip',
      summary: 'Say why a book is worth reading',
      access: 'editor',
      body: documentBody(TIP),
      idempotent: {},
      responses: { 201: ['The new tip', 'Tip'] },
      handle: async ({ params, body, caller, once }) => {
        const tip = await once<Tip>(async (receipt) => {
          const made = { id: newId(), text: body.text, by: caller.username };
          await transactForBook(params.id, [...receipt(made), { key: rowKey(tipsOf(params.id), made.id), put: made }]);
          return made;
        });
        return created(`/v1/books/${params.id}/tips/${tip.id}`, tipDocument(tip));
      },
    }),

    ...collection({
      path: '/v1/books/{id}/tips',
      id: 'Tips',
      summary: "List a book's tips",
      access: 'public',
      kind: { name: 'tip', plural: 'tips', schema: 'Tip', members: ['id', 'text', 'by'] },
      sorts: ['id', 'by'],
      filters: {},
      list: async ({ params, filters }, request) => {
        found(await getBook(params.id));
        const page = await listPartition<Tip>({ range: tipsOf(params.id), storedSorts: ['id'] }, filters, request);
        return mapPage(page, tipDocument);
      },
    }),

    route({
      method: 'DELETE',
      path: '/v1/books/{id}/tips/{tipId}',
      id: 'deleteTip',
      summary: 'Delete a tip',
      access: 'editor',
      responses: { 204: ['It is gone'] },
      handle: async ({ params }) => {
        if (!isId(params.id) || !isId(params.tipId)) throw notFound();
        await transact([{ key: rowKey(tipsOf(params.id), params.tipId), remove: true }]);
        return NO_CONTENT;
      },
    }),
  ],
};
