import { ONE_VCPU } from '../../shared/aws/needs.ts';
import { getBook } from '../../shared/books/book-items.ts';
import { COVER_TYPES, coverValidator } from '../../shared/covers/cover.ts';
import { COVER_SIZES } from '../../shared/covers/keys.ts';
import { found } from '../../shared/fault.ts';
import { bytesBody } from '../../shared/http/bodies.ts';
import { NO_CONTENT, updated } from '../../shared/http/document.ts';
import { oneOf } from '../../shared/http/parameters.ts';
import type { Resource } from '../../shared/http/route.ts';
import { route } from '../../shared/http/route.ts';
import { bookPath } from '../books/documents.ts';
import { editBy } from '../load-rooms.ts';

const path = '/v1/books/{id}/cover';
const write = { path, access: 'editor', conditional: true } as const;

/** Loaded on demand, with the S3 client, since the list of all routes includes these. */
const store = (): Promise<typeof import('../../shared/covers/covers.ts')> => import('../../shared/covers/covers.ts');

export const covers: Resource = {
  name: 'covers',
  memoryMiB: ONE_VCPU,
  readsImages: true,
  needs: {
    catalog: ['GetItem', 'Query', 'PutItem', 'UpdateItem', 'DeleteItem', 'ConditionCheckItem'],
    sessions: ['BatchGetItem'],
    objects: { covers: ['GetObject', 'PutObject', 'DeleteObject'] },
  },
  routes: [
    route({
      method: 'GET',
      path,
      id: 'getCover',
      summary: "See a book's cover, as a JPEG",
      access: 'public',
      query: { size: oneOf('A thumbnail is 300 pixels wide', COVER_SIZES) },
      headers: { response: { ETag: 'For If-Match on a write', 'Last-Modified': 'When the cover was put' } },
      responses: { 302: ['Location is an S3 URL that is good for at least 15 minutes'] },
      handle: async ({ params, query, request }) => {
        const cover = found(found(await getBook(params.id)).cover);
        const { coverUrl } = await import('../../shared/covers/cover-urls.ts');
        const location = await coverUrl(cover, query.size ?? 'full', request.method);
        return { status: 302, location, validator: coverValidator(cover) };
      },
    }),

    route({
      ...write,
      method: 'PUT',
      id: 'putCover',
      summary: 'Give a book a cover of up to 4 MiB and 50 megapixels; its type is found from the content',
      body: bytesBody(...COVER_TYPES),
      responses: { 201: ['The book has a cover now'], 204: ['Replaced'], 422: ['The image is damaged or too large'] },
      handle: async ({ caller, params, body, conditions }) => {
        const { cover, created } = await (await store()).putCover(editBy(caller), params.id, body, conditions);
        const validator = coverValidator(cover);
        return created ? { status: 201, location: `${bookPath(params.id)}/cover`, validator } : updated(validator);
      },
    }),

    route({
      ...write,
      method: 'DELETE',
      id: 'deleteCover',
      summary: "Remove a book's cover",
      responses: { 204: ['Removed'] },
      handle: async ({ caller, params, conditions }) => {
        await (await store()).deleteCover(editBy(caller), params.id, conditions);
        return NO_CONTENT;
      },
    }),
  ],
};
