// What the package exports as `shelfstack/resource`. It is bundled into functions, and so imports nothing of the CDK.
// docs/extending.md walks through its use. A name that stands here stays in every later release.

export * as z from 'zod/mini';
export type { Caller, Role } from '../shared/accounts/roles.ts';
export type { Key, Row } from '../shared/aws/dynamo.ts';
export { inCatalog, rowKey } from '../shared/aws/keys.ts';
export type { Needs } from '../shared/aws/needs.ts';
export { getItem, getItems, queryRows, type Range } from '../shared/aws/reads.ts';
export type { Receipt } from '../shared/aws/receipts.ts';
export { retryRaces } from '../shared/aws/retry.ts';
export { absent, transact, unchanged, type Write } from '../shared/aws/writes.ts';
export type { Book } from '../shared/books/book.ts';
export { getBook } from '../shared/books/book-items.ts';
export { transactForBook } from '../shared/books/dependents.ts';
export { checkConditions, checkVersion, validatorOf } from '../shared/conditions.ts';
export { conflict, found, invalid, notFound } from '../shared/fault.ts';
export { bytesBody, documentBody, PATCH_BODY } from '../shared/http/bodies.ts';
export { collection } from '../shared/http/collection.ts';
export { created, type Document, type Kind, NO_CONTENT, ok, updated } from '../shared/http/document.ts';
export type { HttpHandler } from '../shared/http/handler.ts';
export { oneOf, textual, wholeNumber } from '../shared/http/parameters.ts';
export { type Resource, type Route, route } from '../shared/http/route.ts';
export { isId, newId, newRevision } from '../shared/ids.ts';
export { applyPatch } from '../shared/json-patch.ts';
export { mapPage } from '../shared/lists/page.ts';
export { listPartition } from '../shared/lists/partition-list.ts';
export type { MountedItem } from '../shared/rooms/mounted-items.ts';
export { integer, nonBlankText, type Shape, text, validate } from '../shared/validation.ts';
export { httpHandler } from './http-handler.ts';
