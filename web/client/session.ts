import { sessionCookieName, tokenInCookies } from '../../shared/http/session-cookie.ts';

// The cookie is the one place where a token is kept, so all tabs and the server agree on who is signed in.

function claimsOf(token: string): { sub?: string; iat?: number; exp?: number } {
  try {
    return JSON.parse(atob((token.split('.')[1] ?? '').replaceAll('-', '+').replaceAll('_', '/')));
  } catch {
    return {};
  }
}

/** The cookie outlasts its token by this many seconds, so that a page can say that the session has ended. */
const AFTERLIFE = 7 * 24 * 3600;

export const hasRunOut = (token: string): boolean => (claimsOf(token).exp ?? 0) * 1000 < Date.now();

/** Without a token, it ends the session. */
export function keepToken(base: string, token: string = ''): void {
  const { iat = 0, exp = 0 } = claimsOf(token);
  const secure = base.startsWith('https:') ? '; Secure' : '';
  // biome-ignore lint/suspicious/noDocumentCookie: The Cookie Store API is missing from browsers that are still in use.
  document.cookie = `${sessionCookieName(base)}=${token}; Path=/; Max-Age=${token ? exp - iat + AFTERLIFE : 0}; SameSite=Lax${secure}`;
}

/** Another tab may have signed in as someone else, in whose name this page must not act. */
export function tokenFor(base: string, username: string | undefined): string | undefined {
  const token = tokenInCookies(document.cookie, base);
  return token && username && claimsOf(token).sub === username ? token : undefined;
}
