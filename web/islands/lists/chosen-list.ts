import { useEffect, useState } from 'preact/hooks';
import type { ListView } from '../../../shared/reading-lists/reading-list.ts';
import { call } from '../../client/api.ts';
import { type ApiError, asApiError, hasCode, hasStatus } from '../../client/api-error.ts';
import { type Keeper, recall, remember } from '../../client/remembered.ts';
import { unchanged } from '../../forms/saver.ts';

// An editor chooses a list once, and then adds to it from page to page. The picker and every book's button share this.

interface Chosen {
  id?: string;
  /** Absent until it has been read. */
  list?: ListView;
  /** Why it could not be read. */
  error?: ApiError;
}

const NAME = 'chosen list';
const MOST_TRIES = 5;

let chosen: Chosen = {};
let turn: Promise<unknown> = Promise.resolve();
const listeners = new Set<(now: Chosen) => void>();

function show(next: Chosen): void {
  if (next.id !== chosen.id) return;
  chosen = next;
  for (const listener of listeners) listener(next);
}

/** One call at a time, so that quick presses neither race each other nor show an older state last. */
function inTurn(work: () => Promise<void>): Promise<void> {
  const done = turn.then(work);
  turn = done.catch(() => undefined);
  return done;
}

export function useChosenList(): Chosen {
  const [state, setState] = useState<Chosen>({});
  useEffect(() => {
    listeners.add(setState);
    setState(chosen);
    return () => listeners.delete(setState);
  }, []);
  return state;
}

export const rememberList = (keeper: Keeper, id: string | undefined): void => remember(keeper, NAME, id);

/** Without an id, no list is chosen. */
export function chooseList(keeper: Keeper, id: string | undefined): void {
  rememberList(keeper, id);
  chosen = { id };
  show(chosen);
  if (!id) return;
  void inTurn(async () => show({ id, list: (await call<ListView>('GET', `/lists/${id}`)).data })).catch(
    (error: unknown) => show({ id, error: asApiError(error) }),
  );
}

export const resumeList = (keeper: Keeper): void => chooseList(keeper, recall(keeper, NAME));

/** It says what should be so, and not what to do, so a repeat after a lost answer changes nothing more. */
async function bringAbout(id: string, bookId: string, isWanted: boolean): Promise<void> {
  for (let tries = 1; ; tries++) {
    const { data: list, etag } = await call<ListView>('GET', `/lists/${id}`);
    const place = list.bookIds.indexOf(bookId);
    if (place >= 0 === isWanted) return show({ id, list });
    const body = [
      isWanted ? { op: 'add', path: '/bookIds/-', value: bookId } : { op: 'remove', path: `/bookIds/${place}` },
    ];
    const headers = { ...unchanged(etag), 'content-type': 'application/json-patch+json' };
    try {
      await call('PATCH', `/lists/${id}`, { body, headers });
      return show({
        id,
        list: { ...list, bookIds: isWanted ? [...list.bookIds, bookId] : list.bookIds.toSpliced(place, 1) },
      });
    } catch (error) {
      if (tries === MOST_TRIES || !(hasStatus(error, 412) || hasCode(error, 'version_conflict'))) throw error;
    }
  }
}

export const setListed = (id: string, bookId: string, isWanted: boolean): Promise<void> =>
  inTurn(() => bringAbout(id, bookId, isWanted));
