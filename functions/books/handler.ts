import { registerBookLeftovers } from '../../shared/books/dependents.ts';
import type { HttpHandler } from '../../shared/http/handler.ts';
import { httpHandler } from '../http-handler.ts';
import { books } from './routes.ts';

registerBookLeftovers(async () => (await import('../rooms.ts')).BOOK_LEFTOVERS);

export const handler: HttpHandler = httpHandler(books, {
  borrowed: async () => (await import('./borrowed.ts')).BORROWED,
});
