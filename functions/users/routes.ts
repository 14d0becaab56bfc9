import { denied } from '../../shared/accounts/denial.ts';
import { confirmPassword } from '../../shared/accounts/login-throttle.ts';
import { ROLES } from '../../shared/accounts/roles.ts';
import { KEY_DOCUMENTS, USER_DOCUMENTS } from '../../shared/accounts/schemas.ts';
import { NEW_USER, USER_CHANGE, USER_MEMBERS, type UserView } from '../../shared/accounts/user.ts';
import {
  createUser,
  deleteUser,
  listUsers,
  ownUser,
  type Profile,
  profileOf,
  type UserUpdate,
  updateUser,
} from '../../shared/accounts/users.ts';
import { ONE_VCPU } from '../../shared/aws/needs.ts';
import { documentBody, PATCH_BODY } from '../../shared/http/bodies.ts';
import { collection } from '../../shared/http/collection.ts';
import { created, type Document, type Kind, NO_CONTENT, ok, type Reply, updated } from '../../shared/http/document.ts';
import { oneOf, textual } from '../../shared/http/parameters.ts';
import { type Input, type Resource, route } from '../../shared/http/route.ts';
import { applyPatch } from '../../shared/json-patch.ts';
import { mapPage } from '../../shared/lists/page.ts';
import { validate } from '../../shared/validation.ts';
import { lazyPage } from '../../web/pages/lazy-page.ts';
import { rooms } from '../load-rooms.ts';
import { DEVICE_HEADER, sourceOf } from '../sessions/device.ts';
import { keyRoutes } from './key-routes.ts';

const USER_KIND: Kind = { name: 'user', plural: 'users', schema: 'User', members: USER_MEMBERS };

const path = '/v1/users/{username}';
const userPath = (username: string): string => `/v1/users/${username}`;

function userDocument(user: UserView): Document {
  const self = userPath(user.username);
  const links = { self: { href: self }, books: { href: `${self}/books` }, keys: { href: `${self}/keys` } };
  return { name: 'user', data: user, links: () => links };
}

async function update(
  { params, caller, conditions, request }: Input<typeof path, 'self', object>,
  change: UserUpdate['change'],
): Promise<Reply> {
  const confirm: UserUpdate['confirm'] = (user, password) =>
    confirmPassword({ username: user.username, password }, user, sourceOf(request));
  return updated(profileOf(await updateUser(params.username, { caller, conditions, change, confirm })).validator);
}

const write = { path, access: 'self', loginOnly: true, conditional: true } as const;
const LAST_ADMIN: [string] = ['It would leave no admin'];

export const users: Resource = {
  name: 'users',
  documents: { ...USER_DOCUMENTS, ...KEY_DOCUMENTS },
  memoryMiB: ONE_VCPU,
  needs: {
    users: ['GetItem', 'Query', 'PutItem', 'UpdateItem', 'DeleteItem'],
    sessions: ['BatchGetItem', 'Query', 'PutItem', 'DeleteItem'],
    usage: ['BatchGetItem', 'DeleteItem'],
    catalog: ['PutItem'],
    tasks: ['GetItem', 'Query', 'PutItem', 'DeleteItem'],
  },
  routes: [
    ...collection({
      path: '/v1/users',
      id: 'Users',
      summary: 'List the users',
      access: 'admin',
      kind: USER_KIND,
      html: lazyPage('users'),
      sorts: USER_MEMBERS,
      filters: {
        username: textual('The username'),
        fullName: textual('The whole name'),
        email: textual('The address'),
        role: oneOf('The role', ROLES),
      },
      list: async ({ filters }, request) => mapPage(await listUsers(filters, request), userDocument),
    }),

    route({
      method: 'POST',
      path: '/v1/users',
      id: 'createUser',
      summary: 'Create a user, by default a reader; a key cannot create an admin',
      access: 'admin',
      body: documentBody(NEW_USER),
      idempotent: { secrets: ['password'] },
      responses: { 201: ['The new user', 'User'], 409: ['The username is taken'] },
      handle: async ({ caller, body, once }) => {
        // The new admin's password would do all that a key may not.
        if (caller.keyRole && body.role === 'admin') throw denied();
        const { user, validator } = await once<Profile>((receipt) => createUser(body, receipt));
        return created(userPath(user.username), userDocument(user), { validator });
      },
    }),

    route({
      method: 'GET',
      path,
      id: 'getUser',
      summary: 'Read a user; HEAD tells whether a username is taken',
      access: 'self',
      returns: USER_KIND,
      html: lazyPage('user'),
      responses: { 200: ['The user', 'User'] },
      handle: async ({ caller, params }) => {
        const { user, validator } = profileOf(await ownUser(caller, params.username));
        return ok(userDocument(user), { validator });
      },
    }),

    route({
      ...write,
      method: 'PUT',
      id: 'replaceUser',
      summary: 'Replace a user; the role and the password stay unless they are given',
      body: documentBody(USER_CHANGE),
      headers: { request: DEVICE_HEADER },
      responses: { 204: ['Replaced'], 409: LAST_ADMIN },
      handle: (input) => update(input, () => input.body),
    }),

    route({
      ...write,
      method: 'PATCH',
      id: 'patchUser',
      summary: 'Patch a user; to change your own password, add password and currentPassword',
      body: PATCH_BODY,
      headers: { request: DEVICE_HEADER },
      responses: { 204: ['Patched'], 409: LAST_ADMIN },
      handle: (input) => update(input, (current) => validate(USER_CHANGE, applyPatch(current, input.body))),
    }),

    route({
      ...write,
      method: 'DELETE',
      id: 'deleteUser',
      summary: 'Delete a user with their shelf and keys, and cancel their tasks; their files stay, for the admins',
      responses: { 204: ['Deleted'], 409: LAST_ADMIN },
      handle: async ({ caller, params, conditions }) => {
        await deleteUser(caller, params.username, conditions, rooms);
        return NO_CONTENT;
      },
    }),

    ...keyRoutes,
  ],
};
