export async function sample({ api, book }) {
  const { id } = (await api.admin.post('/lists', { title: 'Sampled', bookIds: [book.id], featured: true })).body;
  return ['/lists', '/lists?featured=true', `/lists?bookId=${book.id}`, `/lists/${id}`, `/lists/${id}/books`];
}
