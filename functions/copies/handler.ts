import { registerBookLeftovers } from '../../shared/books/dependents.ts';
import type { HttpHandler } from '../../shared/http/handler.ts';
import { httpHandler } from '../http-handler.ts';
import { BOOK_LEFTOVERS } from '../rooms.ts';
import { copies } from './routes.ts';

// A barcode may still be claimed by a deleted book, whose chore this function then finishes.
registerBookLeftovers(BOOK_LEFTOVERS);

export const handler: HttpHandler = httpHandler(copies);
