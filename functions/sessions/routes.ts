import { SESSION_DOCUMENTS } from '../../shared/accounts/schemas.ts';
import { LOGIN, logIn, logOut } from '../../shared/accounts/sessions.ts';
import { ONE_VCPU } from '../../shared/aws/needs.ts';
import { documentBody } from '../../shared/http/bodies.ts';
import { NO_CONTENT, ok } from '../../shared/http/document.ts';
import { type Resource, route } from '../../shared/http/route.ts';
import { DEVICE_HEADER, sourceOf } from './device.ts';

export const sessions: Resource = {
  name: 'sessions',
  documents: SESSION_DOCUMENTS,
  memoryMiB: ONE_VCPU,
  needs: { users: ['GetItem'], sessions: ['BatchGetItem', 'Query', 'PutItem', 'DeleteItem'] },
  routes: [
    route({
      method: 'POST',
      path: '/v1/login',
      id: 'logIn',
      summary: 'Exchange a username and a password for a token',
      access: 'anyone',
      checksPassword: true,
      body: documentBody(LOGIN),
      headers: { request: DEVICE_HEADER, response: { 'Device-Token': 'To send with the next login from this device' } },
      noStore: true,
      responses: { 200: ['The user and a token', 'Session'], 401: ['Wrong username or password'] },
      handle: async ({ body, request }) => {
        const { deviceToken, ...session } = await logIn(body, sourceOf(request));
        return ok(
          {
            name: 'session',
            data: session,
            links: () => ({ user: { href: `/v1/users/${session.user.username}` }, logout: { href: '/v1/logout' } }),
          },
          { headers: { 'Device-Token': deviceToken } },
        );
      },
    }),

    route({
      method: 'DELETE',
      path: '/v1/logout',
      id: 'logOut',
      summary: 'Revoke the token of this request',
      access: 'reader',
      loginOnly: true,
      noStore: true,
      responses: { 204: ['Revoked'] },
      handle: async ({ caller }) => {
        await logOut(caller.tokenId);
        return NO_CONTENT;
      },
    }),

    route({
      method: 'GET',
      path: '/v1/caller',
      id: 'getCaller',
      summary: 'Whose token or key this is, and the role that it has just now',
      access: 'reader',
      responses: { 200: ['The caller', 'Caller'] },
      handle: ({ caller: { username, role, keyRole, tokenId } }) =>
        ok({
          name: 'caller',
          data: { username, role, ...(keyRole && { keyId: tokenId }) },
          links: () => ({ self: { href: '/v1/caller' }, user: { href: `/v1/users/${username}` } }),
        }),
    }),
  ],
};
