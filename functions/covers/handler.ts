import { registerBookLeftovers } from '../../shared/books/dependents.ts';
import type { HttpHandler } from '../../shared/http/handler.ts';
import { httpHandler } from '../http-handler.ts';
import { covers } from './routes.ts';

// A cover that races its book's deletion meets that book's chore.
registerBookLeftovers(async () => (await import('../rooms.ts')).BOOK_LEFTOVERS);

export const handler: HttpHandler = httpHandler(covers);
