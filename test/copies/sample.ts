export async function sample({ api, book }) {
  await api.admin.post(`/books/${book.id}/copies`, { barcode: '0417', note: 'Spine mended' });
  return [`/books/${book.id}/copies`, '/copies/0417'];
}
