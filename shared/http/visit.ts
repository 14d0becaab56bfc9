import type { Reply, Visit } from './document.ts';
import { errorReply } from './errors.ts';
import type { Exchange } from './exchange.ts';
import { authenticate, judgeToken, tokenOf } from './middleware/authentication.ts';
import { inputOf } from './middleware/input.ts';
import { matchPath } from './route-paths.ts';

/** Through the same checks as a request from outside, and with the same token, but with no second invocation. */
async function answerWithin(outer: Exchange, target: string): Promise<Reply> {
  const [path = '', query] = target.split('?');
  const routes = (await outer.pages.routes()).filter(({ method }) => method === 'GET');
  const matched = matchPath(routes, path);
  const route = routes.find((one) => one.path === matched?.resource);
  if (!route) throw new Error(`This function has not borrowed a route for ${path}`);
  const headers = new Map([['x-access-token', tokenOf(outer.request) ?? '']]);
  const asked = { method: 'GET', ...matched, path, query: new URLSearchParams(query), headers };
  const inner: Exchange = { request: { ...outer.request, ...asked }, siblings: [route], pages: outer.pages, route };
  await authenticate(inner);
  return route.handle(await inputOf(inner, route));
}

export function visitOf(exchange: Exchange): Visit {
  const { caller, request } = exchange;
  return {
    get: (target) => answerWithin(exchange, target).catch((error: unknown) => errorReply(error, request.id)),
    viewer: async () => {
      const verdict = caller ?? (await judgeToken(request));
      return typeof verdict === 'object' ? { username: verdict.username, role: verdict.role } : undefined;
    },
  };
}
