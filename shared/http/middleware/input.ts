import { excerpt, Fault } from '../../fault.ts';
import { defaultLocale } from '../../settings.ts';
import { ANY_LANGUAGE, canonicalTag, type LanguagePreference } from '../../text/language.ts';
import { parseLanguages } from '../accept-language.ts';
import { MOST_BODY_BYTES } from '../bodies.ts';
import { conditionsOf } from '../entity-tags.ts';
import type { Exchange, Middleware } from '../exchange.ts';
import type { HttpRequest } from '../gateway-event.ts';
import { dropUnknown, parseQuery } from '../query.ts';
import type { Input, Route } from '../route.ts';

export function badHeader(field: string, why: string): Fault {
  return new Fault('malformed', `The header ${field} ${why}`, {
    errors: [{ resource: 'Request', field, code: 'field_invalid' }],
  });
}

function acceptedLanguages({ headers }: HttpRequest): LanguagePreference {
  const header = headers.get('accept-language')?.trim();
  const preference = header ? parseLanguages(header) : ANY_LANGUAGE;
  if (!preference) throw badHeader('Accept-Language', 'must be a list of languages such as fr-BE, en;q=0.5');
  return preference;
}

function contentLanguage({ headers }: HttpRequest): string {
  const [first] = headers.get('content-language')?.split(',') ?? [];
  const tag = first?.trim() ? canonicalTag(first.trim()) : defaultLocale();
  if (!tag) throw badHeader('Content-Language', 'must be a language tag such as en or pt-BR');
  return tag;
}

function readBody({ body }: Route, request: HttpRequest): unknown {
  if (!body || (body.whenEmpty && request.body.length === 0)) return body?.whenEmpty;
  if (request.body.length > MOST_BODY_BYTES) {
    const advice = body.kind === 'bytes' ? '; upload a larger file in chunks, with a chunk size of 4 MiB or less' : '';
    throw new Fault('too-large', `A body holds at most 4 MiB${advice}`);
  }
  const coding = request.headers.get('content-encoding') ?? 'identity';
  if (coding !== 'identity')
    throw new Fault('unsupported', `The Content-Encoding "${excerpt(coding)}" is not supported`, {
      available: ['identity'],
    });
  return body.read(request);
}

export async function inputOf(exchange: Exchange, route: Route): Promise<Input> {
  const { request, caller } = exchange;
  const forPage = exchange.mediaType === 'text/html';
  if (forPage) dropUnknown(route, request.query);
  const { values, filters } = parseQuery(route, request.query, forPage);
  const asked = (values.lang ?? values.locale) as LanguagePreference | undefined;
  const preference = route.languages ? (asked ?? acceptedLanguages(request)) : ANY_LANGUAGE;
  const body = await readBody(route, request);
  return {
    request,
    caller,
    viewer: caller,
    filters,
    forPage,
    languages: forPage ? { ...preference, lenient: true } : preference,
    body,
    params: request.params,
    query: values,
    fields: values.fields as string[] | undefined,
    conditions: route.conditional ? conditionsOf(request.headers) : {},
    contentLanguage: route.contentLanguage ? contentLanguage(request) : defaultLocale(),
    respondAsync: !!route.async && /(^|,)\s*respond-async\s*([;,]|$)/i.test(request.headers.get('prefer') ?? ''),
    once: async (operation) => (await import('../idempotency.ts')).onceFor(exchange, body, operation),
  };
}

/** Turns the query, the headers and the body into the handler's validated input. */
export const input: Middleware = {
  before: async ({ event: exchange }) => {
    if (exchange.route) exchange.input = await inputOf(exchange, exchange.route);
  },
};
