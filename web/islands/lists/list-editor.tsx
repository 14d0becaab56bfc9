import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { ListView } from '../../../shared/reading-lists/reading-list.ts';
import { call, remove } from '../../client/api.ts';
import { leaveFor } from '../../client/hooks.ts';
import { Confirm } from '../../forms/buttons.tsx';
import { type Draft, textDraft } from '../../forms/draft.ts';
import { Check, Field } from '../../forms/fields.tsx';
import { FormBox } from '../../forms/form-box.tsx';
import { unchanged, type Version } from '../../forms/saver.ts';
import { useForm } from '../../forms/use-form.ts';
import { urlOf, useView } from '../../parts/view.ts';
import { BookOrder } from './book-order.tsx';
import { rememberList } from './chosen-list.ts';
import { listBody, listDraft, type NamedBook, TICKED } from './list-draft.ts';

/** Replaces the version `seen` or, without one, makes a list and notes its id. Gives the new ETag. */
async function writeList(
  id: { current: string },
  body: object,
  seen: string | undefined,
  key: string,
): Promise<string | undefined> {
  if (seen) return (await call('PUT', `/lists/${id.current}`, { body, headers: unchanged(seen) })).etag;
  const { data, etag } = await call<ListView>('POST', '/lists', { body, key });
  id.current = data.id;
  return etag;
}

export function NewList(): VNode {
  const view = useView();
  const made = useRef('');
  const form = useForm(
    'list',
    { draft: textDraft(['title']) },
    {
      about: 'new',
      write: (body, seen, key) => writeList(made, body, seen, key),
      onSaved: () => {
        form.reset({ draft: textDraft(['title']) });
        leaveFor(urlOf(view, `/lists/${made.current}/editor`));
      },
    },
  );
  return (
    <FormBox form={form} label={view.say('addList')} submit={view.say('addList')}>
      <div class="fields">
        <Field form={form} name="title" required />
      </div>
    </FormBox>
  );
}

interface Books {
  entities: NamedBook[];
  pagination: { nextCursor?: string };
}

/** The list is read again afterwards, since a book that was moved meanwhile can slip between two pages. */
async function readVersion(path: string, lang: string): Promise<Version> {
  for (;;) {
    const { data: list, etag } = await call<ListView>('GET', path);
    const books: NamedBook[] = [];
    let query = '';
    do {
      const { data } = await call<Books>('GET', `${path}/books?fields=id,title,authors&limit=200&lang=${lang}${query}`);
      books.push(...data.entities);
      query = data.pagination.nextCursor ? `&cursor=${data.pagination.nextCursor}` : '';
    } while (query);
    if ((await call('GET', path)).etag === etag) return { draft: listDraft(list, books), etag };
  }
}

export function ListEditor({ id: first, locale, ...stored }: Version & { id: string; locale: string }): VNode {
  const view = useView();
  const { say } = view;
  // A list that someone else has deleted is saved anew, under another id.
  const id = useRef(first);
  const path = (): string => `/lists/${id.current}`;

  async function write(draft: Draft, seen: string | undefined, key: string): Promise<string | undefined> {
    const etag = await writeList(id, listBody(draft), seen, key);
    if (!seen) history.replaceState(null, '', urlOf(view, `${path()}/editor`));
    return etag;
  }
  const form = useForm('list', stored, {
    about: id.current,
    write,
    read: () => readVersion(path(), locale),
    keys: { books: 'id' },
  });
  const deleteList = (): Promise<void> => remove(path()).then(() => leaveFor(urlOf(view, '/lists', { sort: 'title' })));
  return (
    <div class="list-editor">
      <FormBox form={form} label={say('details')} actions={<a href={urlOf(view, path())}>{say('viewList')}</a>}>
        <div class="fields">
          <Field form={form} name="title" required wide />
          <Field form={form} name="description" type="lines" />
        </div>
        <Check checked={!!form.draft.featured} onChange={(checked) => form.set('featured', checked ? TICKED : '')}>
          {say('featureList')}
        </Check>
        <div class="heading">
          <h2>{say('books')}</h2>
          <a class="button" href={urlOf(view, '/search')} onClick={() => rememberList(view, id.current)}>
            {say('findBooksToAdd')}
          </a>
        </div>
        <BookOrder form={form} />
      </FormBox>
      <Confirm label={say('deleteList')} warning={say('deleteListQuestion')} act={deleteList} />
    </div>
  );
}
