import middy from '@middy/core';
import type { APIGatewayProxyEvent, APIGatewayProxyResult, Context } from 'aws-lambda';
import { asInvocation } from '../aws/invocation.ts';
import { busy, notFound } from '../fault.ts';
import { MOST_UNITS } from '../lists/budget.ts';
import { log } from '../log.ts';
import type { Reply } from './document.ts';
import type { Exchange, Pages } from './exchange.ts';
import { readEvent, toResult } from './gateway-event.ts';
import { authentication } from './middleware/authentication.ts';
import { clientLimit } from './middleware/client-limit.ts';
import { input } from './middleware/input.ts';
import { negotiation } from './middleware/negotiation.ts';
import { representation } from './middleware/representation.ts';
import { responseHeaders } from './middleware/response-headers.ts';
import { routing } from './middleware/routing.ts';
import { type Route, route } from './route.ts';

export type HttpHandler = (event: APIGatewayProxyEvent, context: Context) => Promise<APIGatewayProxyResult>;

/** Answers for a path that has no route. */
export type Fallback = Route['handle'];

const refuse = (): never => {
  throw notFound();
};

async function callRoute({ route: chosen, input: given }: Exchange): Promise<Reply> {
  return chosen && given ? chosen.handle(given) : refuse();
}

/** A Lambda handler: routes behind the middleware that all resources share. */
export function handlerOf(routes: Route[], pages: Pages, handle: Fallback = refuse): HttpHandler {
  const byPath = Map.groupBy(routes, ({ path }) => path);
  const fallback = {
    ...route({
      method: 'GET',
      path: '',
      id: '',
      summary: '',
      access: 'anyone',
      anyQuery: true,
      responses: {},
      handle: refuse,
    }),
    handle,
  };
  // Shortly before Lambda would stop the function, answer 503 rather than leave the gateway to say 502.
  const timeoutEarlyResponse = (): never => {
    throw busy();
  };
  const pipeline = middy<Exchange, Reply>(callRoute, { timeoutEarlyInMillis: 500, timeoutEarlyResponse })
    // `after` and `onError` run in reverse, so the first of these has the last word.
    .use([responseHeaders, representation, routing(fallback), authentication, negotiation, clientLimit, input]);

  return async (event, context) => {
    const began = performance.now();
    const request = readEvent(event, routes);
    const exchange: Exchange = { request, pages, siblings: byPath.get(request.resource) ?? [] };
    await asInvocation(() => pipeline(exchange, context), MOST_UNITS);
    if (!exchange.response) throw new Error('The middleware made no response');
    const { id: requestId, method, resource, address } = request;
    const ms = Math.round(performance.now() - began);
    log().info('Request', {
      requestId,
      method,
      resource,
      status: exchange.response.status,
      ms,
      address,
      user: exchange.caller?.username,
    });
    return toResult(exchange.response);
  };
}
