export async function sample({ book, user }) {
  const shelf = `/users/${user.username}/books`;
  await user.client.put(`${shelf}/${book.id}`, { status: 'read', review: 'Short', notes: 'Lent on' });
  return [shelf, `${shelf}/count`, `${shelf}/${book.id}`];
}
