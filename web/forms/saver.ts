import { newKey } from '../client/api.ts';
import { ApiError, hasCode, hasStatus } from '../client/api-error.ts';
import { type Draft, isSame, trimmed } from './draft.ts';
import { type Difference, type Keys, merge, withOwnTries } from './merge.ts';

/** A draft, and the ETag of the stored version that it began as. */
export interface Version {
  draft: Draft;
  etag?: string;
}

export interface Store {
  /** Gives the new ETag. `etag` is absent for what does not exist yet, and `key` then goes with its POST. */
  write: (draft: Draft, etag: string | undefined, key: string, isRepeat: boolean) => Promise<unknown>;
  /** The version that a write has lost to. */
  read?: () => Promise<Version>;
  /** For what the API stores in another spelling, which must not later pass for someone else's change. */
  rereads?: true;
  /** Tidies a draft before it is written, so that an error's row number is that of a row on the screen. */
  tidy?: (draft: Draft) => Draft;
  keys?: Keys;
  /** For a form that adds one thing after another, or holds a password. */
  empties?: true;
}

/** One intent to save, however often it is tried and whatever is corrected meanwhile. Any of `tries` may be stored. */
export interface Act {
  key: string;
  tries: Draft[];
}

/** The statuses of errors that stand for "deleted by someone else" and "saved as it was before you changed it". */
export const [GONE, SAVED_EARLIER] = [410, 208];
const MOST_TRIES = 4;

/** What a form knows: what is stored, what is typed, and what it has sent without hearing back. */
export class Saver {
  stored: Version;
  typed: Draft;
  act?: Act;
  differences: Difference[] = [];
  store: Store;
  readonly #blank: Version;
  readonly #changed: () => void;

  constructor(initial: Version, store: Store, changed: () => void) {
    this.stored = initial;
    this.typed = initial.draft;
    this.store = store;
    this.#blank = initial;
    this.#changed = changed;
  }

  get tidied(): Draft {
    const draft = trimmed(this.typed, this.stored.draft);
    return this.store.tidy?.(draft) ?? draft;
  }

  get isDirty(): boolean {
    return !!this.act || !isSame(this.tidied, this.store.tidy?.(this.stored.draft) ?? this.stored.draft);
  }

  /** Whether its last try may be stored, and nothing has been typed since. */
  get isInDoubt(): boolean {
    return isSame(this.act?.tries.at(-1), this.tidied);
  }

  show(draft: Draft): void {
    this.typed = draft;
    this.#changed();
  }

  reset(version: Version): void {
    [this.stored, this.act, this.differences] = [version, undefined, []];
    this.show(version.draft);
  }

  /** Gives whether it is saved; if not, there are `differences` to look at. */
  async save(): Promise<boolean> {
    const { read } = this.store;
    for (let tries = 1; ; tries++) {
      try {
        await this.#write(this.tidied);
        break;
      } catch (failure) {
        if (tries === MOST_TRIES) throw failure;
        if (hasCode(failure, 'idempotency_mismatch')) await this.#adoptEarlierTry();
        else if (!read || !hasStatus(failure, 404, 412)) throw failure;
        else await this.#catchUp(read);
        if (this.differences.length > 0) return false;
        if (this.stored.etag && !this.isDirty) break;
      }
    }
    this.differences = [];
    if (this.store.rereads) await this.#adoptStored();
    return true;
  }

  async #write(sent: Draft): Promise<void> {
    const before = this.act;
    const others = before?.tries.filter((tried) => !isSame(tried, sent)) ?? [];
    this.act = { key: before?.key ?? newKey(), tries: [...others, sent] };
    this.show(sent);
    try {
      this.#succeed(sent, await this.store.write(sent, this.stored.etag, this.act.key, !!before));
    } catch (failure) {
      // A browser may repeat a call unasked, so a conflict may be with this very try.
      if (!(failure instanceof ApiError && (failure.mayBeDone || failure.status === 412))) this.act = before;
      throw failure;
    }
  }

  #succeed(sent: Draft, etag: unknown): void {
    this.act = undefined;
    this.stored = this.store.empties ? this.#blank : { draft: sent, etag: typeof etag === 'string' ? etag : undefined };
    // What has been typed during the save stays.
    const since = Object.entries(this.typed).filter(([name, value]) => !isSame(value, sent[name]));
    this.show({ ...this.stored.draft, ...Object.fromEntries(since) });
  }

  /** An earlier try made the thing after all. Repeating that try gives its answer, and makes nothing. */
  async #adoptEarlierTry(): Promise<void> {
    const { key, tries } = this.act ?? { key: '', tries: [] };
    for (const draft of tries) {
      const outcome = await this.store.write(draft, undefined, key, true).then(
        (etag) => ({ etag }),
        (failure: unknown) => (hasCode(failure, 'idempotency_mismatch') ? undefined : Promise.reject(failure)),
      );
      if (!outcome) continue;
      this.act = undefined;
      if (typeof outcome.etag !== 'string') break;
      this.stored = { draft, etag: outcome.etag };
      this.differences = [];
      return;
    }
    this.act = undefined;
    throw new ApiError(SAVED_EARLIER);
  }

  async #catchUp(read: () => Promise<Version>): Promise<void> {
    const theirs = await read().catch((failure: unknown) => {
      if (!hasStatus(failure, 404)) throw failure;
      [this.stored, this.act] = [{ draft: this.stored.draft }, undefined];
      throw new ApiError(GONE);
    });
    const base = withOwnTries(this.stored.draft, this.act?.tries ?? [], theirs.draft);
    const { merged, differences } = merge(base, this.tidied, theirs.draft, this.store.keys);
    [this.stored, this.act, this.differences] = [theirs, undefined, differences];
    this.show(merged);
  }

  async #adoptStored(): Promise<void> {
    const version = await this.store.read?.().catch(() => undefined);
    const outcome = version && merge(this.stored.draft, this.typed, version.draft, this.store.keys);
    if (!version || !outcome || outcome.differences.some(({ mine }) => mine !== undefined)) return;
    this.stored = version;
    this.show(outcome.merged);
  }
}

/** The condition under which a PUT neither overwrites a version that it has not seen, nor one that it thinks absent. */
export const unchanged = (etag: string | undefined): Record<string, string> =>
  etag ? { 'if-match': etag } : { 'if-none-match': '*' };
