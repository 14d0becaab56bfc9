import { siteName } from '../../../shared/settings.ts';
import { Island } from '../../islands/islands.tsx';
import { Empty, Failed } from '../../parts/states.tsx';
import { mayEdit, urlOf } from '../../parts/view.ts';
import { signInAlone } from '../account-pages.tsx';
import { type Drawn, listIn, type PageContext } from '../page-context.ts';
import { Books, cardsOf } from './book-cards.tsx';
import { featuredLists } from './reading-list-pages.tsx';

export async function homePage(context: PageContext): Promise<Drawn> {
  const { view, locale } = context;
  const { say } = view;
  if (context.isShut) return signInAlone(context);
  const [reply, featured] = await Promise.all([
    context.get('/books', { sort: '-createdAt', limit: '12', lang: locale }),
    featuredLists(context),
  ]);
  const count = listIn(reply)?.count;
  const main = (
    <>
      <section class="welcome">
        <h1 dir="auto">{siteName()}</h1>
        <p>
          {say('welcome')}
          {!!count && ` · ${say('bookCount', { n: count })}`}
        </p>
        <Island is="SearchBox" />
      </section>
      {featured}
      <div class="heading">
        <h2>{say('recent')}</h2>
        {!!count && <a href={urlOf(view, '/search', { sort: '-createdAt' })}>{say('seeAll')}</a>}
      </div>
      {count === undefined && <Failed />}
      {!!count && <Books cards={await cardsOf(context, reply.document?.page?.entities)} />}
      {count === 0 && (
        <Empty>
          <p>{say('noBooks')}</p>
          {mayEdit(view) && (
            <a class="button primary" href={urlOf(view, '/upload')}>
              {say('importBooks')}
            </a>
          )}
        </Empty>
      )}
    </>
  );
  return { title: siteName(), main, layout: 'home' };
}
