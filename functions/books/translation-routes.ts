import { type Book, TRANSLATION } from '../../shared/books/book.ts';
import { getBook } from '../../shared/books/book-items.ts';
import { wordingIn } from '../../shared/books/book-languages.ts';
import { WORDED } from '../../shared/books/members.ts';
import { validatorOf } from '../../shared/conditions.ts';
import { found, invalid } from '../../shared/fault.ts';
import { replacingBody } from '../../shared/http/bodies.ts';
import { type Kind, NO_CONTENT, ok, type Reply, updated } from '../../shared/http/document.ts';
import { type Route, route } from '../../shared/http/route.ts';
import { canonicalTag } from '../../shared/text/language.ts';
import { editBy } from '../load-rooms.ts';
import { bookPath } from './documents.ts';

const TRANSLATION_KIND: Kind = {
  name: 'translation',
  plural: 'translations',
  schema: 'Translation',
  members: WORDED,
};

/** Loaded on demand, with all that writes a book. */
const store = (): Promise<typeof import('../../shared/books/translations.ts')> =>
  import('../../shared/books/translations.ts');

const path = '/v1/books/{id}/translations/{tag}';
const translationPath = (book: Book, tag: string): string => `${bookPath(book.id)}/translations/${tag}`;

function translationReply(book: Book, tag: string): Reply {
  const links = { self: { href: translationPath(book, tag) }, book: { href: bookPath(book.id) } };
  return ok(
    { name: 'translation', data: found(wordingIn(book, tag)), links: () => links },
    { validator: validatorOf(book), language: tag },
  );
}

export const translationRoutes: Route[] = [
  route({
    method: 'GET',
    path,
    id: 'getTranslation',
    summary: "Read a book's title and description in one language",
    access: 'public',
    returns: TRANSLATION_KIND,
    responses: { 200: ['The translation', 'Translation'] },
    handle: async ({ params }) => translationReply(found(await getBook(params.id)), found(canonicalTag(params.tag))),
  }),

  route({
    method: 'PUT',
    path,
    id: 'putTranslation',
    summary: 'Add or replace a translation',
    access: 'editor',
    body: replacingBody(TRANSLATION),
    conditional: true,
    responses: { 201: ['The new translation', 'Translation'], 204: ['Replaced'] },
    handle: async ({ caller, params, body, conditions }) => {
      const tag = canonicalTag(params.tag);
      if (!tag)
        throw invalid({
          resource: 'Translation',
          field: 'tag',
          code: 'field_invalid',
          message: 'Must be a language tag such as pt-BR',
        });
      const { book, created } = await (await store()).putTranslation(editBy(caller), params.id, tag, body, conditions);
      return created
        ? { ...translationReply(book, tag), status: 201, location: translationPath(book, tag) }
        : updated(validatorOf(book), tag);
    },
  }),

  route({
    method: 'DELETE',
    path,
    id: 'deleteTranslation',
    summary: 'Remove a translation',
    access: 'editor',
    conditional: true,
    responses: { 204: ['Removed'], 409: ["It is the book's own locale"] },
    handle: async ({ caller, params, conditions }) => {
      await (await store()).deleteTranslation(editBy(caller), params.id, found(canonicalTag(params.tag)), conditions);
      return NO_CONTENT;
    },
  }),
];
