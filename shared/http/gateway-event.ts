import type { APIGatewayProxyEvent, APIGatewayProxyResult } from 'aws-lambda';
import { settings } from '../settings.ts';
import { decoded, type Matched, matchPath } from './route-paths.ts';

// The only module that knows the shape of API Gateway's events, in the forms that AWS, SAM and LocalStack give them.

export interface HttpRequest extends Matched {
  id: string;
  method: string;
  /** With its parameters filled in, and without a stage or a trailing slash. */
  path: string;
  query: URLSearchParams;
  /** By lower-case name. */
  headers: Map<string, string>;
  body: Buffer;
  /** What comes before `/v1` in every URL that this API gives out. */
  base: string;
  address: string;
}

export interface HttpResponse {
  status: number;
  headers: Record<string, string>;
  body: Buffer;
}

type Values = Record<string, string | undefined> | null | undefined;
type MultiValues = Record<string, string[] | undefined> | null | undefined;

function pairs(multiple: MultiValues, single: Values): [string, string][] {
  const entries: [string, string | string[] | undefined][] = Object.entries(multiple ?? single ?? {});
  return entries.flatMap(([name, values]) => [values ?? ''].flat().map((value): [string, string] => [name, value]));
}

const segments = (path: string): string[] => path.split('/').filter(Boolean);

const GREEDY = '/{proxy+}';

/** What stands in the gateway's resource for a greedy parameter, with that filled in as it was sent. */
const spelledOut = ({ resource, pathParameters }: APIGatewayProxyEvent): string =>
  resource.replace(GREEDY, () => `/${segments(pathParameters?.proxy ?? '').join('/')}`);

/** Beneath a resource's root the gateway has not looked for the route. */
function matchOf(event: APIGatewayProxyEvent, routes: readonly { path: string }[]): Matched {
  const { resource, pathParameters } = event;
  const own = resource !== GREEDY && resource.endsWith(GREEDY) ? matchPath(routes, spelledOut(event)) : undefined;
  const params = pairs(undefined, pathParameters).map(([name, value]) => [name, decoded(value)]);
  return own ?? { resource, params: Object.fromEntries(params) };
}

/** The stage, or a custom domain's base path: whatever precedes the route in the path that the client used. */
function baseOf(event: APIGatewayProxyEvent, headers: Map<string, string>): string {
  const { path, stage, domainName } = event.requestContext;
  const depth = segments(spelledOut(event)).length;
  const used = segments(path ?? '');
  const prefix = used.slice(0, Math.max(0, used.length - depth));
  const host =
    [headers.get('host'), domainName].find(
      (name) => name && /^[\w.:[\]-]+$/.test(name) && URL.canParse(`http://${name}`),
    ) ?? 'localhost';
  if (prefix.length === 0 && host.includes('.execute-api.')) prefix.push(stage);
  const scheme = headers.get('x-forwarded-proto')?.toLowerCase() === 'http' ? 'http' : 'https';
  return [`${scheme}://${host}`, ...prefix.map((segment) => encodeURIComponent(decoded(segment)))].join('/');
}

export function readEvent(event: APIGatewayProxyEvent, routes: readonly { path: string }[]): HttpRequest {
  const headers = new Map<string, string>();
  for (const [spelling, value] of pairs(event.multiValueHeaders, event.headers)) {
    const name = spelling.toLowerCase();
    headers.set(name, headers.has(name) ? `${headers.get(name)}, ${value}` : value);
  }
  const { resource, params } = matchOf(event, routes);
  const path = resource.replace(/\{(\w+)(\+?)\}/g, (_, name: string, greedy: string) =>
    (greedy ? segments(params[name] ?? '') : [params[name] ?? '']).map(encodeURIComponent).join('/'),
  );
  return {
    id: event.requestContext.requestId,
    method: event.httpMethod,
    resource,
    params,
    path,
    // The gateway has decoded these once, which is all that they need.
    query: new URLSearchParams(pairs(event.multiValueQueryStringParameters, event.queryStringParameters)),
    headers,
    body: Buffer.from(event.body ?? '', event.isBase64Encoded ? 'base64' : 'utf8'),
    base: settings().publicUrl ?? baseOf(event, headers),
    address: event.requestContext.identity.sourceIp,
  };
}

/** Lambda's limit on a result, less room for the headers. */
const MOST_RESULT_BYTES = 6_200_000;

/** Text goes as text wherever it fits, since SAM would pass base64 on undecoded. Escaping can make it six times as long. */
function fitsAsText(body: Buffer): boolean {
  return 6 * body.length < MOST_RESULT_BYTES || Buffer.byteLength(JSON.stringify(body.toString())) < MOST_RESULT_BYTES;
}

export function toResult({ status, headers, body }: HttpResponse): APIGatewayProxyResult {
  const isBase64Encoded = 'Content-Encoding' in headers || !fitsAsText(body);
  return { statusCode: status, headers, isBase64Encoded, body: body.toString(isBase64Encoded ? 'base64' : 'utf8') };
}
