import * as z from 'zod/mini';
import { checkSyncKey } from '../../shared/accounts/api-keys/check-key.ts';
import { bytesBody } from '../../shared/http/bodies.ts';
import type { Reply } from '../../shared/http/document.ts';
import type { HttpRequest } from '../../shared/http/gateway-event.ts';
import { type Outcome, type Route, route } from '../../shared/http/route.ts';
import { MOST_DEVICE, MOST_LOCATOR } from '../../shared/positions/position.ts';
import { getProgress, type Progress, putProgress } from '../../shared/positions/sync.ts';
import { SECOND } from '../../shared/time.ts';
import { isRecord } from '../../shared/validation.ts';

// KOReader's progress sync, with the statuses and error codes of its own server.

export const KOSYNC = '/v1/kosync';

const answer = (status: number, data: object): Reply => ({
  status,
  language: 'en',
  file: { type: 'application/json', text: JSON.stringify(data) },
});

const UNAUTHORIZED = answer(401, { code: 2001, message: 'Unauthorized' });
const INVALID = answer(403, { code: 2003, message: 'Invalid request' });
const NO_DOCUMENT = answer(403, { code: 2004, message: "Field 'document' not provided." });

async function asUser({ headers }: HttpRequest, work: (userId: string) => Promise<Reply> | Reply): Promise<Reply> {
  const caller = await checkSyncKey(headers.get('x-auth-user') ?? '', headers.get('x-auth-key') ?? '');
  return caller ? work(caller.id) : UNAUTHORIZED;
}

const isDocument = (value: unknown): value is string => typeof value === 'string' && /^[\w.-]{1,200}$/.test(value);
const secondsOf = ({ updatedAt }: Progress): number => Math.floor(Date.parse(updatedAt) / SECOND);

const wellFormed = z.overwrite<string>((text) => text.toWellFormed());
const name = z.string().check(
  z.overwrite((text) => text.slice(0, MOST_DEVICE)),
  wellFormed,
);
const PROGRESS = z.object({
  // Older releases of KOReader send a page as a number.
  progress: z.union([z.string().check(z.minLength(1), z.maxLength(MOST_LOCATOR), wellFormed), z.int()]),
  percentage: z.number(),
  device: name,
  device_id: z.optional(name),
});

function parsed(body: Buffer): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(body.toString());
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}

const common = {
  access: 'anyone',
  showsBooks: true,
  noStore: true,
  hasOwnErrors: true,
  produces: ['application/json'] as string[],
  headers: { request: { 'x-auth-user': 'The username', 'x-auth-key': 'The MD5 of a key that was made with sync' } },
} as const;
const REFUSED: Outcome = ['The name or the key is wrong'];
const CONTESTED: Outcome = ['Another device is changing the place; try again'];

export const kosyncRoutes: Route[] = [
  route({
    ...common,
    method: 'GET',
    path: `${KOSYNC}/users/auth`,
    id: 'kosyncAuthorize',
    summary: 'For KOReader: try a name and a key',
    responses: { 200: ['They are right'], 401: REFUSED },
    handle: ({ request }) => asUser(request, () => answer(200, { authorized: 'OK' })),
  }),

  route({
    ...common,
    method: 'POST',
    path: `${KOSYNC}/users/create`,
    id: 'kosyncRegister',
    summary: 'For KOReader: registering is refused, with a message that says what to do',
    responses: { 402: ['Always'] },
    handle: () =>
      answer(402, {
        code: 2005,
        message: 'Choose Login instead, with your library username and a key for KOReader from your account page.',
      }),
  }),

  route({
    ...common,
    method: 'PUT',
    path: `${KOSYNC}/syncs/progress`,
    id: 'kosyncPutProgress',
    summary: 'For KOReader: keep {document, progress, percentage, device, device_id}',
    body: bytesBody('application/json'),
    responses: {
      200: ['The document and its timestamp'],
      401: REFUSED,
      403: ['A member is missing or wrong'],
      409: CONTESTED,
    },
    handle: ({ request, body }) =>
      asUser(request, async (userId) => {
        const { document, ...members } = parsed(body);
        const { data } = PROGRESS.safeParse(members);
        if (!isDocument(document)) return document ? INVALID : NO_DOCUMENT;
        if (!data) return INVALID;
        const percentage = Math.min(1, Math.max(0, data.percentage));
        const given = { locator: `${data.progress}`, percentage, device: data.device, deviceId: data.device_id };
        return answer(200, { document, timestamp: secondsOf(await putProgress(userId, document, given)) });
      }),
  }),

  route({
    ...common,
    method: 'GET',
    path: '/v1/kosync/syncs/progress/{document}',
    id: 'kosyncGetProgress',
    summary: 'For KOReader: the latest place in a document, from any device',
    responses: { 200: ['The place, or {}'], 401: REFUSED, 409: CONTESTED },
    handle: ({ request, params: { document } }) =>
      asUser(request, async (userId) => {
        const found = isDocument(document) ? await getProgress(userId, document) : undefined;
        if (!found) return answer(200, {});
        const { locator: progress, percentage, device, deviceId } = found;
        return answer(200, {
          document,
          progress,
          percentage,
          device,
          device_id: deviceId,
          timestamp: secondsOf(found),
        });
      }),
  }),
];
