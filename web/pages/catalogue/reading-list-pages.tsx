import type { VNode } from 'preact';
import { excerpt, Fault, notFound } from '../../../shared/fault.ts';
import type { Document, Reply } from '../../../shared/http/document.ts';
import type { ListView } from '../../../shared/reading-lists/reading-list.ts';
import { siteName } from '../../../shared/settings.ts';
import { Island } from '../../islands/islands.tsx';
import { listDraft, type NamedBook } from '../../islands/lists/list-draft.ts';
import { Empty, Failed } from '../../parts/states.tsx';
import { mayEdit, urlOf, useView } from '../../parts/view.ts';
import { paragraphsOf } from '../../parts/wording.ts';
import { NeedsScript } from '../account-pages.tsx';
import { Heading, Orders, PagedList } from '../list-parts.tsx';
import { type Drawn, entitiesOf, listIn, type PageContext, type Paged } from '../page-context.ts';
import { Books, cardsOf } from './book-cards.tsx';

const ON_HOME_PAGE = { lists: 4, books: 6 };

function ListLink({ list: { id, title } }: { list: ListView }): VNode {
  return (
    <a href={urlOf(useView(), `/lists/${id}`)} dir="auto">
      {title}
    </a>
  );
}

/** All of them, or the page fails: part of a list must not be printed, or saved, as the whole. */
async function booksOf({ get, locale }: PageContext, { id }: ListView): Promise<Document[]> {
  const books: Document[] = [];
  let cursor: string | undefined;
  do {
    const { status, document } = await get(`/lists/${id}/books`, { limit: '200', lang: locale, cursor });
    if (status === 404) throw notFound();
    if (!document?.page) throw new Fault('unavailable', 'The list cannot be read just now', { retryAfter: 1 });
    books.push(...document.page.entities);
    cursor = (document.data as Paged).pagination.nextCursor;
  } while (cursor);
  return books;
}

export function listsPage({ view }: PageContext, document: Document): Drawn {
  const { say } = view;
  const lists = entitiesOf<ListView>(document);
  const main = (
    <>
      <Heading title={say('readingLists')} />
      <PagedList document={document}>
        {lists.length === 0 && <Empty>{say('noLists')}</Empty>}
        {lists.length > 1 && (
          <div class="toolbar">
            <Orders document={document} orders={['title', '-id']} />
          </div>
        )}
        <ul class="reading-lists">
          {lists.map((list) => (
            <li>
              <h2>
                <ListLink list={list} />
              </h2>
              <small>{say('bookCount', { n: list.bookIds.length })}</small>{' '}
              {list.featured && <span class="badge">{say('featured')}</span>}
              {list.description && <p dir="auto">{excerpt(list.description, 300)}</p>}
            </li>
          ))}
        </ul>
      </PagedList>
      {mayEdit(view) && (
        <section class="panel">
          <h2>{say('addList')}</h2>
          <NeedsScript />
          <Island is="NewList" />
        </section>
      )}
    </>
  );
  return { title: say('readingLists'), main, layout: 'narrow' };
}

export async function listPage(context: PageContext, { data }: Document): Promise<Drawn> {
  const { view } = context;
  const { say } = view;
  const list = data as ListView;
  const cards = await cardsOf(context, await booksOf(context, list));
  const main = (
    <article class="reading-list">
      <p class="on-paper" dir="auto">
        {siteName()}
      </p>
      <Heading title={list.title}>
        <p class="count">{say('bookCount', { n: cards.length })}</p>
      </Heading>
      {paragraphsOf(list.description).map((paragraph) => (
        <p class="prose" dir="auto">
          {paragraph}
        </p>
      ))}
      {mayEdit(view) && (
        <div class="actions">
          <a class="button" href={urlOf(view, `/lists/${list.id}/editor`)}>
            {say('editList')}
          </a>
        </div>
      )}
      {cards.length > 0 ? <Books cards={cards} layout="list" isNumbered /> : <Empty>{say('emptyList')}</Empty>}
      <p class="on-paper">{urlOf(view, `/lists/${list.id}`)}</p>
    </article>
  );
  return { title: list.title, main, layout: 'narrow' };
}

export async function listEditorPage(context: PageContext, { data }: Document): Promise<Drawn> {
  const list = data as ListView;
  const books = (await booksOf(context, list)).map((book) => book.data as NamedBook);
  const main = (
    <>
      <Heading title={context.view.say('editList')} />
      <NeedsScript />
      <Island is="ListEditor" id={list.id} draft={listDraft(list, books)} etag={context.etag} locale={context.locale} />
    </>
  );
  return { title: context.view.say('editList'), main, layout: 'narrow' };
}

async function featuredList(context: PageContext, list: ListView): Promise<VNode> {
  const { view, locale } = context;
  const reply = await context.get(`/lists/${list.id}/books`, { limit: `${ON_HOME_PAGE.books}`, lang: locale });
  return (
    <section class="featured">
      <div class="heading">
        <h2>
          <ListLink list={list} />
        </h2>
        <p class="count">{view.say('bookCount', { n: list.bookIds.length })}</p>
      </div>
      {list.description && <p dir="auto">{excerpt(list.description, 300)}</p>}
      {listIn(reply) ? <Books cards={await cardsOf(context, reply.document?.page?.entities)} /> : <Failed />}
    </section>
  );
}

/** For the home page: the newest of them, with their first books. */
export async function featuredLists(context: PageContext): Promise<VNode> {
  const { view } = context;
  const featured = listIn<ListView>(
    await context.get('/lists', { featured: 'true', sort: '-id', limit: `${ON_HOME_PAGE.lists}` }),
  );
  if (!featured) return <Failed />;
  return (
    <>
      {await Promise.all(featured.items.map((list) => featuredList(context, list)))}
      {featured.count > featured.items.length && (
        <p>
          <a href={urlOf(view, '/lists', { featured: 'true', sort: '-id' })}>{view.say('moreLists')}</a>
        </p>
      )}
    </>
  );
}

/** For a book's page. */
export function OnLists({ bookId, reply }: { bookId: string; reply: Reply }): VNode | null {
  const view = useView();
  const lists = listIn<ListView>(reply);
  if (lists?.count === 0 && !mayEdit(view)) return null;
  return (
    <section id="lists">
      <h2>{view.say('readingLists')}</h2>
      {!lists && <Failed />}
      {!!lists?.count && (
        <ul class="chips">
          {lists.items.map((list) => (
            <li>
              <ListLink list={list} />
            </li>
          ))}
          {lists.count > lists.items.length && (
            <li>
              <a href={urlOf(view, '/lists', { bookId })}>{view.say('seeAll')}</a>
            </li>
          )}
        </ul>
      )}
      {mayEdit(view) && (
        <>
          <Island is="ListPicker" />
          <Island is="ListToggle" bookId={bookId} />
        </>
      )}
    </section>
  );
}
