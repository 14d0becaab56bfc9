import { pagesOf } from '../aws/reads.ts';
import type { Write } from '../aws/writes.ts';
import { log, loggable } from '../log.ts';
import { CHORES, choreKey } from './keys.ts';

// A chore is work that must follow a transaction but does not fit in it. The transaction records the chore, its request
// tries to finish it, and the sweeper finishes whatever a crash or a time limit has left. Each is harmless to repeat.

export function addChore(kind: string, id: string): Write {
  return { key: choreKey(kind, id), put: {} };
}

export function removeChore(kind: string, id: string): Write {
  return { key: choreKey(kind, id), remove: true };
}

/** The change itself is committed, so a failure here is not the client's concern. */
export async function attemptChore(finish: () => Promise<unknown>): Promise<void> {
  try {
    await finish();
  } catch (error) {
    log().warn('A chore is left to the sweeper', loggable(error));
  }
}

export type Finisher = (id: string, deadline: number) => Promise<unknown>;

/** One that fails holds up no other, but fails the run, so that it raises the alarm if it goes on failing. */
export async function finishChores(finishers: Record<string, Finisher>, deadline: number): Promise<void> {
  const failures: unknown[] = [];
  const finish = async (name: string): Promise<void> => {
    const [, kind = '', id = ''] = /^([^#]*)#?(.*)$/s.exec(name) ?? [];
    const finisher = finishers[kind];
    if (!finisher) throw new Error(`Nothing finishes a chore of the kind ${kind}`);
    await finisher(id, deadline);
  };
  for await (const rows of pagesOf(CHORES, 100)) {
    for (const { sk } of rows) {
      if (Date.now() < deadline) await finish(sk).catch((error: unknown) => failures.push(error));
    }
    if (Date.now() >= deadline) break;
  }
  if (failures.length > 0) throw failures[0];
}

/** Something of a user's that their deletion must see to. */
export interface UserLeftover {
  /** For the transaction that deletes the user. */
  record: (userId: string) => Write;
  /** What is worth trying at once, although it would be done without. */
  hasten?: (userId: string) => Promise<void>;
}
