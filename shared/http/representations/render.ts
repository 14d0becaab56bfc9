import { citationOf } from '../../formats/citations/citations.ts';
import type { WrittenBook } from '../../formats/written-book.ts';
import type { HtmlPage, Rendered, RenderOptions } from '../document.ts';
import { absoluteLinks, type Document, plainData } from '../document.ts';

function hal({ data, links, embedded, page }: Document, base: string): object {
  const nested = Object.entries({ ...embedded?.(), ...(page && { [page.kind.plural]: page.entities }) });
  return {
    ...data,
    ...(links && { _links: absoluteLinks(base, links()) }),
    ...(nested.length > 0 && {
      _embedded: Object.fromEntries(nested.map(([relation, all]) => [relation, all.map((one) => hal(one, base))])),
    }),
  };
}

/** Everything but JSON is loaded on demand, and so costs a JSON read nothing at a cold start. */
export async function render(
  type: string,
  document: Document,
  options: RenderOptions,
  htmlPage: HtmlPage | undefined,
): Promise<Rendered> {
  const { pretty, request } = options;
  const as = (text: string, more: Record<string, string> = {}): Rendered => ({
    text,
    headers: { 'Content-Type': type.endsWith('json') ? type : `${type}; charset=utf-8`, ...more },
  });
  const json = (value: object): string => (pretty ? `${JSON.stringify(value, null, 2)}\n` : JSON.stringify(value));
  if (type === 'text/html' && htmlPage) {
    const page = await htmlPage(document, options);
    return { ...page, ...as(page.text, page.headers) };
  }
  const citation = citationOf(type);
  if (citation) {
    const books = (document.page?.entities ?? [document]).map(({ data }) => data as WrittenBook);
    const filename = `${document.name}.${citation.extension}`;
    const download = options.isDownload ? { 'Content-Disposition': `attachment; filename="${filename}"` } : undefined;
    return as((await citation.load()).cite(books), download);
  }
  switch (type) {
    case 'application/hal+json':
      return as(json(hal(document, request.base)));
    case 'application/xml':
    case 'text/xml':
      return as((await import('./xml-output.ts')).writeXml(document, pretty));
    case 'text/csv':
      return as(
        (await import('../../formats/csv/csv-rows.ts')).csvRows(
          document.page?.members ?? [],
          document.page?.entities.map(({ data }) => data) ?? [],
          true,
        ),
      );
    case 'text/plain':
      return as((await import('./plain-text.ts')).writePlainText(plainData(document)));
    default:
      return as(json(plainData(document)));
  }
}
