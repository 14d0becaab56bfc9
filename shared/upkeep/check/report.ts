import type { Finding } from './audit.ts';
import type { Outcome } from './confirm.ts';

const MOST_EXAMPLES = 20;

export interface Damage {
  damage: string;
  found: number;
  /** How many are still there. */
  left: number;
  mendable: boolean;
  /** The first few items or objects. */
  examples: string[];
}

/** What a check has found, by kind. */
export class Report {
  readonly #kinds = new Map<string, Damage>();
  /** Books, files and shelves that were passed over, since the sweeper has yet to finish with them. */
  pending = 0;
  /** Objects that are no file's and no cover's. They do no harm, and may be all that is left of a file. */
  unnamed: string[] = [];

  #kindOf({ damage, mend }: Finding): Damage {
    const kind = this.#kinds.get(damage) ?? { damage, found: 0, left: 0, mendable: !!mend, examples: [] };
    this.#kinds.set(damage, kind);
    return kind;
  }

  add({ found, left, isPending }: Outcome): void {
    this.pending += Number(!!isPending);
    for (const finding of found) {
      const [kind, { at }] = [this.#kindOf(finding), finding];
      if (kind.found++ < MOST_EXAMPLES) kind.examples.push(typeof at === 'string' ? at : `${at.pk} ${at.sk}`);
    }
    for (const finding of left) this.#kindOf(finding).left++;
  }

  get damages(): Damage[] {
    return [...this.#kinds.values()].sort((a, b) => a.damage.localeCompare(b.damage, 'en'));
  }

  get isSound(): boolean {
    return this.damages.every(({ left }) => left === 0);
  }
}
