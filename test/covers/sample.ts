import { image } from '../support/images.ts';

export async function sample({ api, book }) {
  await api.admin.put(`/books/${book.id}/cover`, await image(40), { 'content-type': 'image/png' });
  return [`/books/${book.id}/cover`, `/books/${book.id}/cover?size=thumbnail`];
}
