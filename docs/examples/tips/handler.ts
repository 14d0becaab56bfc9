import { type HttpHandler, httpHandler } from 'shelfstack/resource';
import { tips } from './routes.ts';

export const handler: HttpHandler = httpHandler(tips);
