import type { Caller } from '../../shared/accounts/roles.ts';
import { hasRole } from '../../shared/accounts/roles.ts';
import { validatorOf } from '../../shared/conditions.ts';
import { createCopy, deleteCopy, getCopy, listCopies, updateCopy } from '../../shared/copies/copies.ts';
import type { Copy, CopyInput } from '../../shared/copies/copy.ts';
import { COPY, COPY_MEMBERS, copyView } from '../../shared/copies/copy.ts';
import type { BarcodeClaim } from '../../shared/copies/copy-store.ts';
import { holderOf } from '../../shared/copies/copy-store.ts';
import { COPY_DOCUMENTS } from '../../shared/copies/schemas.ts';
import { found, invalid } from '../../shared/fault.ts';
import { documentBody, PATCH_BODY, replacingBody } from '../../shared/http/bodies.ts';
import { collection } from '../../shared/http/collection.ts';
import type { Document, Kind } from '../../shared/http/document.ts';
import { created, NO_CONTENT, ok, updated, withQuery } from '../../shared/http/document.ts';
import { textual } from '../../shared/http/parameters.ts';
import type { Resource } from '../../shared/http/route.ts';
import { route } from '../../shared/http/route.ts';
import { applyPatch } from '../../shared/json-patch.ts';
import { mapPage } from '../../shared/lists/page.ts';
import { normalized } from '../../shared/text/marks.ts';
import { isRecord, validate } from '../../shared/validation.ts';
import { bookPath } from '../books/documents.ts';
import { editBy } from '../load-rooms.ts';

const COPY_KIND: Kind = { name: 'copy', plural: 'copies', schema: 'Copy', members: COPY_MEMBERS };

const copyPath = ({ bookId, id }: BarcodeClaim): string => `${bookPath(bookId)}/copies/${id}`;
const seesNotes = (viewer: Caller | undefined): boolean => !!viewer && hasRole(viewer, 'editor');

function copyDocument(copy: Copy, withNote: boolean): Document {
  const book = bookPath(copy.bookId);
  const links = { self: { href: copyPath(copy) }, collection: { href: `${book}/copies` }, book: { href: book } };
  return { name: 'copy', data: copyView(withNote ? copy : { ...copy, note: undefined }), links: () => links };
}

/** Other read-only members are ignored. A patch of this one is meant to move the copy, and must not seem to have. */
function unmoved(patched: unknown, bookId: string): unknown {
  if (!isRecord(patched) || (patched.bookId ?? bookId) === bookId) return patched;
  const message = 'A copy cannot move to another book; delete it here, and add it there';
  throw invalid({ resource: 'Copy', field: 'bookId', code: 'field_read_only', message });
}

const path = '/v1/books/{id}/copies/{copyId}';
const write = { path, access: 'editor', conditional: true } as const;
const TAKEN: [string] = ['The version is stale, or the barcode is taken'];

export const copies: Resource = {
  name: 'copies',
  documents: COPY_DOCUMENTS,
  needs: {
    catalog: ['GetItem', 'Query', 'PutItem', 'UpdateItem', 'DeleteItem', 'ConditionCheckItem'],
    tasks: ['GetItem', 'PutItem'],
    sessions: ['BatchGetItem'],
  },
  routes: [
    ...collection({
      path: '/v1/books/{id}/copies',
      id: 'Copies',
      summary: "List a book's copies",
      access: 'public',
      identifies: true,
      kind: COPY_KIND,
      sorts: ['id', 'barcode', 'callNumber', 'location'],
      filters: {
        barcode: textual('The barcode'),
        callNumber: textual('The whole call number'),
        location: textual('The location'),
      },
      list: async ({ params, filters, viewer }, request) =>
        mapPage(await listCopies(params.id, filters, request), (copy) => copyDocument(copy, seesNotes(viewer))),
    }),

    route({
      method: 'POST',
      path: '/v1/books/{id}/copies',
      id: 'createCopy',
      summary: 'Add a copy',
      access: 'editor',
      body: { ...documentBody(COPY), whenEmpty: {} },
      idempotent: {},
      responses: { 201: ['The new copy', 'Copy'], 409: ['The barcode is taken, or the book has 1,000 copies'] },
      handle: async ({ caller, params, body, once }) => {
        const copy = await once<Copy>((receipt) => createCopy(editBy(caller), params.id, body, receipt));
        return created(copyPath(copy), copyDocument(copy, true), { validator: validatorOf(copy) });
      },
    }),

    route({
      method: 'GET',
      path,
      id: 'getCopy',
      summary: 'Read a copy; only editors see its note',
      access: 'public',
      identifies: true,
      returns: COPY_KIND,
      responses: { 200: ['The copy', 'Copy'] },
      handle: async ({ params, viewer }) => {
        const copy = await getCopy(params.id, params.copyId);
        return ok(copyDocument(copy, seesNotes(viewer)), { validator: validatorOf(copy) });
      },
    }),

    route({
      ...write,
      method: 'PUT',
      id: 'replaceCopy',
      summary: 'Replace a copy',
      body: replacingBody(COPY),
      responses: { 204: ['Replaced'], 409: TAKEN },
      handle: async ({ caller, params, body, conditions }) =>
        updated(validatorOf(await updateCopy(editBy(caller), params.id, params.copyId, conditions, body))),
    }),

    route({
      ...write,
      method: 'PATCH',
      id: 'patchCopy',
      summary: 'Patch a copy',
      body: PATCH_BODY,
      responses: { 204: ['Patched'], 409: TAKEN },
      handle: async ({ caller, params, body, conditions }) => {
        const change = (current: object): CopyInput =>
          validate(COPY, unmoved(applyPatch(current, body), params.id), current);
        return updated(validatorOf(await updateCopy(editBy(caller), params.id, params.copyId, conditions, change)));
      },
    }),

    route({
      ...write,
      method: 'DELETE',
      id: 'deleteCopy',
      summary: 'Delete a copy',
      responses: { 204: ['Deleted'], 409: ['The copy is in use'] },
      handle: async ({ caller, params, conditions }) => {
        await deleteCopy(editBy(caller), params.id, params.copyId, conditions);
        return NO_CONTENT;
      },
    }),

    route({
      method: 'GET',
      path: '/v1/copies/{barcode}',
      id: 'findCopyByBarcode',
      summary: 'Go to the copy that has a barcode',
      access: 'public',
      anyQuery: true,
      responses: { 302: ['The copy is at Location'] },
      handle: async ({ params, request }) => {
        const claim = found(await holderOf(normalized(params.barcode, 'NFC')));
        return { status: 302, location: withQuery(copyPath(claim), request.query) };
      },
    }),
  ],
};
