import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { call } from '../client/api.ts';
import { urlOf, useView } from '../parts/view.ts';

interface Found {
  id: string;
  title: string;
  bookId?: string;
}

async function bookAt(path: string): Promise<Found> {
  const { data } = await call<Found>('GET', path, { quiet: true });
  return data.bookId ? bookAt(`/books/${data.bookId}`) : data;
}

/** Names the book that has an ISBN or barcode already. `path` leads to it, or to its copy. */
export function Holder({ path }: { path: string }): VNode | null {
  const view = useView();
  const [book, setBook] = useState<Found>();
  useEffect(() => void bookAt(path).then(setBook, () => {}), []);
  if (!book) return null;
  return (
    <>
      {' '}
      {view.say('belongsTo')}{' '}
      <a href={urlOf(view, `/books/${book.id}`)} target="_blank" rel="noopener">
        <bdi>{book.title}</bdi>
      </a>
    </>
  );
}
