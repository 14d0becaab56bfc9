import { custom, textual, wholeNumber } from '../../shared/http/parameters.ts';
import { type Route, route } from '../../shared/http/route.ts';
import { BOOK_FILTERS } from '../books/listing.ts';
import { AUTHENTICATION, authenticationDocument, FOR_APPS } from '../reading-apps.ts';

// The feeds are served with search, so that they share its instances' replicas.

const VERSIONS = [
  {
    root: 'opds',
    id: 'Opds',
    name: 'OPDS 1.2',
    produces: ['application/atom+xml', 'application/opensearchdescription+xml'],
  },
  { root: 'opds2', id: 'Opds2', name: 'OPDS 2.0', produces: ['application/opds+json'] },
] as const;

const NARROWING = {
  query: custom('What a person would type to find a book', 'text', (text) => text),
  author: textual('An author or contributor'),
  series: textual('The name of a series'),
  subject: textual('A subject'),
  language: BOOK_FILTERS.language,
  list: textual('The id of a reading list', 100),
  offset: wholeNumber('Page number, from 0', 0, 1_000_000),
};

/** Loaded on demand, with SQLite, S3 and the phrases. */
const feeds = (): Promise<typeof import('./feed-reply.ts')> => import('./feed-reply.ts');

export const feedRoutes: Route[] = [
  ...VERSIONS.flatMap(({ root, id, name, produces }) => [
    route({
      ...FOR_APPS,
      path: `/v1/${root}`,
      id: `get${id}Root`,
      summary: `The catalogue for reading apps, in ${name}`,
      languages: true,
      produces: [produces[0]],
      responses: { 200: ['The feed that links to all others'] },
      handle: async (input) => (await feeds()).feedReply(input, root, '', {}),
    }),
    route({
      ...FOR_APPS,
      path: `/v1/${root}/{feed}`,
      id: `get${id}Feed`,
      summary: `A feed in ${name}, to be found by links from the root`,
      query: { ...FOR_APPS.query, ...NARROWING },
      languages: true,
      produces: [...produces],
      responses: { 200: ['The feed'] },
      handle: async (input) => {
        const { query, author, series, subject, language, list, offset } = input.query;
        return (await feeds()).feedReply(input, root, input.params.feed, {
          query,
          author,
          series,
          subject,
          language,
          list,
          offset,
        });
      },
    }),
  ]),
  route({
    method: 'GET',
    path: AUTHENTICATION.path,
    id: 'getOpdsAuthentication',
    summary: 'How a reading app signs in',
    access: 'anyone',
    produces: [AUTHENTICATION.type],
    responses: { 200: ['An OPDS authentication document'] },
    handle: ({ request }) => authenticationDocument(request),
  }),
];
