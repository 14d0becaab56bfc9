/** Only `shelfstack rotate-keys` makes it, which would end the sessions of the other samples. */
export const passing = ['key epoch'];

export async function sample({ api, user }) {
  const { key } = (await user.client.post(`/users/${user.username}/keys`, { name: 'Script' })).body;
  await api.as(key).get('/caller');
  return ['/users', `/users/${user.username}`, `/users/${user.username}/keys`];
}
