import { useContext, useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ErrorEntry } from '../../shared/fault.ts';
import { type ApiError, asApiError, isUnclear } from '../client/api-error.ts';
import { useLeaveWarning } from '../client/hooks.ts';
import { keepDraft } from '../client/remembered.ts';
import { useView } from '../parts/view.ts';
import { Companions } from './companions.ts';
import type { Draft, Value } from './draft.ts';
import { keepWork, nameOfWork, restoreWork } from './kept-drafts.ts';
import type { Difference } from './merge.ts';
import { Saver, type Store, type Version } from './saver.ts';

export interface Form {
  /** Begins the id of each of its controls. */
  id: string;
  draft: Draft;
  set: (name: string, value: Value) => void;
  removeRow: (name: string, row: number) => void;
  reset: (version: Version) => void;
  submit: () => Promise<void>;
  busy: boolean;
  saved: boolean;
  error?: ApiError;
  /** The error's entries, at the rows where they now belong. */
  entries: ErrorEntry[];
  /** Whether the error leaves it open if the save took effect. */
  isUncertain: boolean;
  differences: Difference[];
  /** Set while it shows work that was brought back from before a reload. */
  discard?: () => void;
}

interface Options extends Store {
  /** What it edits, to tell its unsaved work from that of the same form on another page. */
  about: string;
  /** What to save as soon as it appears. */
  saves?: Draft;
  onSaved?: () => void;
}

interface Status {
  busy?: boolean;
  saved?: boolean;
  isRestored?: boolean;
  error?: ApiError;
  entries?: ErrorEntry[];
}

function withoutRow(entries: ErrorEntry[], name: string, row: number): ErrorEntry[] {
  return entries.flatMap((entry) => {
    const [member, place, ...rest] = (entry.field ?? '').split('.');
    if (member !== name || !(Number(place) >= row)) return entry;
    return Number(place) === row ? [] : { ...entry, field: [member, Number(place) - 1, ...rest].join('.') };
  });
}

export function useForm(id: string, initial: Version, options: Options): Form {
  const view = useView();
  const [status, setStatus] = useState<Status>({});
  const [, redraw] = useState({});
  const own = useRef({ options, name: '', isBusy: false, isAskedAgain: false, failures: 0 }).current;
  const [saver] = useState(() => new Saver(initial, options, changed));
  [own.options, saver.store] = [options, options];

  function changed(): void {
    const name = nameOfWork(id, own.options.about);
    if (own.name && own.name !== name) keepDraft(view, own.name, undefined);
    own.name = name;
    keepWork(view, name, saver);
    redraw({});
  }

  async function submit(): Promise<void> {
    // A double press saves nothing more, but a press after a further change does.
    own.isAskedAgain = own.isBusy && !saver.store.empties && !saver.isInDoubt;
    if (own.isBusy) return;
    own.isBusy = true;
    setStatus({ busy: true });
    const outcome = await saver.save().then(
      (saved): Status => ({ saved }),
      (failure: unknown): Status => ({ error: asApiError(failure) }),
    );
    own.isBusy = false;
    own.failures = outcome.error ? own.failures + 1 : 0;
    changed();
    if (outcome.saved && own.isAskedAgain && saver.isDirty) return submit();
    setStatus(outcome);
    if (outcome.saved && !saver.isDirty) own.options.onSaved?.();
  }

  useLayoutEffect(() => {
    const isRestored = restoreWork(view, nameOfWork(id, options.about), saver);
    if (!isRestored && options.saves) saver.show(options.saves);
    if (isRestored ? saver.isInDoubt : options.saves) void submit();
    else setStatus({ isRestored });
  }, []);

  // It goes on asking what became of an unanswered save, unless the person is typing again.
  const { error, busy = false } = status;
  const isUncertain = !!error && !!saver.act && isUnclear(error.status);
  useEffect(() => {
    const seconds = Math.min(60, 2 * 2 ** own.failures);
    const timer = isUncertain && saver.isInDoubt ? setTimeout(submit, seconds * 1000) : undefined;
    return () => clearTimeout(timer);
  }, [error, saver.isInDoubt]);

  const { isDirty, typed: draft, differences } = saver;
  useLeaveWarning(isDirty);
  const join = useContext(Companions);
  useLayoutEffect(() => {
    if (isDirty || busy) join?.(id, submit);
    return () => join?.(id);
  }, [isDirty || busy]);

  const entries = status.entries ?? error?.errors ?? [];
  const set = (name: string, value: Value): void => saver.show({ ...saver.typed, [name]: value });
  const removeRow = (name: string, row: number): void => {
    const rows = saver.typed[name];
    if (Array.isArray(rows)) set(name, rows.toSpliced(row, 1));
    setStatus({ ...status, entries: withoutRow(entries, name, row) });
  };
  const reset = (version: Version): void => {
    saver.reset(version);
    setStatus({});
  };
  const discard = status.isRestored && isDirty ? () => reset(initial) : undefined;
  const saved = !!status.saved && !isDirty;
  return { id, draft, set, removeRow, reset, submit, busy, saved, error, entries, isUncertain, differences, discard };
}
