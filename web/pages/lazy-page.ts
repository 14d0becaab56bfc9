import type { HtmlPage } from '../../shared/http/document.ts';
import type { PAGES } from './render-page.tsx';

/** A page for a route's declaration. No page is loaded until a browser asks for one. */
export function lazyPage(name: keyof typeof PAGES): HtmlPage {
  return async (document, options) => (await import('./render-page.tsx')).renderPage(name, document, options);
}
