import type { Key } from '../../aws/dynamo.ts';
import { identityOf } from '../items.ts';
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
  /** Owners that were passed over, since the sweeper has yet to finish with them. */
  pending = 0;
  /** Objects that no item names. They do no harm, and may be all that is left of a file. */
  unnamed: string[] = [];
  /** Items that no room declares. They are backed up, and otherwise left alone. */
  readonly unowned = { count: 0, examples: [] as string[] };

  addUnowned(key: Key): void {
    if (this.unowned.count++ < MOST_EXAMPLES) this.unowned.examples.push(identityOf(key));
  }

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
