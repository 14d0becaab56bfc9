import type { Setting } from '../parts/view.ts';

// What this browser keeps for one user. A text size or a place in a book lasts; a draft lasts as long as its tab.
// A browser may refuse to keep anything, and the pages then go on without.

export type Keeper = Pick<Setting, 'base' | 'viewer'>;
type Shelf = 'localStorage' | 'sessionStorage';

const keyFor = ({ base, viewer }: Keeper, name: string): string => `${base} ${viewer?.username} ${name}`;

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function recall<T>(keeper: Keeper, name: string, shelf: Shelf = 'localStorage'): T | undefined {
  return attempt(() => JSON.parse(window[shelf].getItem(keyFor(keeper, name)) ?? ''));
}

/** Without a value, it forgets. */
export function remember(keeper: Keeper, name: string, value: unknown, shelf: Shelf = 'localStorage'): void {
  const key = keyFor(keeper, name);
  attempt(() =>
    value === undefined ? window[shelf].removeItem(key) : window[shelf].setItem(key, JSON.stringify(value)),
  );
}

export const recallDraft = <T>(keeper: Keeper, name: string): T | undefined => recall(keeper, name, 'sessionStorage');
export const keepDraft = (keeper: Keeper, name: string, value: unknown): void =>
  remember(keeper, name, value, 'sessionStorage');
export const forgetDrafts = (): void => attempt(() => sessionStorage.clear());
