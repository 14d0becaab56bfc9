export async function sample({ api, book }) {
  const path = `/books/${book.id}/chapters`;
  const { id } = (await api.admin.post(path, { title: 'One', content: 'It began.' })).body;
  return [path, `${path}/${id}`];
}
