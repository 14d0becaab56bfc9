import { ok } from '../../shared/http/document.ts';
import type { Parameters } from '../../shared/http/parameters.ts';
import { textual } from '../../shared/http/parameters.ts';
import { type Route, route } from '../../shared/http/route.ts';
import { lazyPage } from '../../web/pages/lazy-page.ts';
import { ASSET_TYPES, assetReply } from './assets.ts';

/** A page that is no resource's. Anyone may open it, since all that it shows or does is checked by the API. */
function pageRoute(path: string, id: string, summary: string, html: Route['html'], query?: Parameters): Route {
  return route({
    method: 'GET',
    access: 'anyone',
    path,
    id,
    summary,
    query,
    html,
    produces: ['text/html'],
    responses: { 200: ['The page'], 404: ['What it would show does not exist'] },
    handle: ({ query: data }) => ok({ name: 'page', data }),
  });
}

export const pageRoutes: Route[] = [
  pageRoute('/v1/docs', 'getExplorer', 'A page for trying each call', lazyPage('explorer'), {
    call: textual('The id of the operation to show', 100),
  }),
  pageRoute('/v1/upload', 'getUploadPage', 'A page for importing and exporting', lazyPage('transfer')),
  pageRoute('/v1/signin', 'getSignInPage', 'A page for signing in', lazyPage('signIn'), {
    next: textual('The page to go on to, as a path after /v1', 4000),
  }),
  {
    ...pageRoute('/v1/editor', 'getEditorPage', 'A page for adding or editing a book', lazyPage('editor'), {
      book: textual('The id of the book to edit', 100),
      isbn: textual('The ISBN that a new book begins with', 100),
    }),
    showsBooks: true,
  },
  route({
    method: 'GET',
    access: 'anyone',
    path: '/v1/assets/{name}',
    id: 'getAsset',
    summary: 'A style sheet, script or set of phrases of the pages',
    query: { v: textual('The version that a page names, under which the file never changes', 100) },
    produces: ASSET_TYPES,
    responses: { 200: ['The file'] },
    handle: ({ params, query }) => assetReply(params.name, query.v),
  }),
];
