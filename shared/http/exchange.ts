import type { MiddlewareObj } from '@middy/core';
import type { Caller } from '../accounts/roles.ts';
import type { HtmlPage, Reply } from './document.ts';
import type { HttpRequest, HttpResponse } from './gateway-event.ts';
import type { Input, Route } from './route.ts';

export interface Pages {
  error: HtmlPage;
  /** The routes that a page may read: the function's own, and those that it borrows. */
  routes: () => Promise<Route[]>;
}

/** One request on its way through the middleware, each of which adds its part. */
export interface Exchange {
  request: HttpRequest;
  /** The routes declared for the request's path. */
  siblings: Route[];
  pages: Pages;
  /** Absent only if the path does not have the method. */
  route?: Route;
  caller?: Caller;
  /** Whether the caller's token or role does not do for the route. */
  isRefused?: boolean;
  mediaType?: string;
  /** Whether the answer is to be saved as a file. */
  isDownload?: boolean;
  encoding?: 'br' | 'gzip' | 'identity';
  input?: Input;
  replayed?: boolean;

  response?: HttpResponse;
}

export type Middleware = MiddlewareObj<Exchange, Reply>;
