import type { Document } from '../../../shared/http/document.ts';
import { Empty } from '../../parts/states.tsx';
import { queryOf } from '../../parts/view.ts';
import { Heading, Orders, PagedList } from '../list-parts.tsx';
import { type Drawn, entitiesOf, type PageContext, type Paged } from '../page-context.ts';
import { HeadingLink } from './book-cards.tsx';

/** Authors, series, subjects or publishers. */
export function headingsPage({ view }: PageContext, document: Document): Drawn {
  const { say, language } = view;
  const kind = document.page?.kind.name ?? '';
  const title = say.maybe(kind === 'series' ? 'allSeries' : document.name) ?? document.name;
  const headings = entitiesOf<{ name: string; count: number }>(document);
  const query = queryOf(view);
  const kept = [...query].filter(([name]) => name === 'sort' || name === 'lang');
  const main = (
    <>
      <Heading title={title}>
        <p class="count">{(document.data as Paged).pagination.count?.toLocaleString(language)}</p>
      </Heading>
      <div class="toolbar">
        <Orders document={document} orders={['name', ...(kind === 'author' ? ['family'] : []), '-count']} />
        <form class="inline" action={`${view.base}/v1/${document.name}`}>
          <input
            name="q"
            value={query.get('q') ?? ''}
            aria-label={say('findName')}
            placeholder={say('findName')}
            dir="auto"
          />
          {kept.map(([name, value]) => (
            <input type="hidden" name={name} value={value} />
          ))}
          <button type="submit">{say('find')}</button>
        </form>
      </div>
      <PagedList document={document}>
        {headings.length === 0 ? (
          <Empty>{say('nothing')}</Empty>
        ) : (
          <ul class="headings">
            {headings.map(({ name, count }) => (
              <li>
                <HeadingLink kind={kind} name={name} /> <small>{say('bookCount', { n: count })}</small>
              </li>
            ))}
          </ul>
        )}
      </PagedList>
    </>
  );
  return { title, main };
}
