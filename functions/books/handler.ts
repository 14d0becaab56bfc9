import type { HttpHandler } from '../../shared/http/handler.ts';
import { httpHandler } from '../http-handler.ts';
import { books } from './routes.ts';

export const handler: HttpHandler = httpHandler(books, {
  borrowed: async () => (await import('./borrowed.ts')).BORROWED,
});
