import type { ItemKind } from '../aws/item-kinds.ts';
import { pagesOf } from '../aws/reads.ts';
import type { Write } from '../aws/writes.ts';
import { log, loggable } from '../log.ts';
import type { Finisher, Rooms } from '../rooms/room.ts';
import { SECOND } from '../time.ts';
import { CHORES, choreKey } from './keys.ts';

// A chore is work that must follow a transaction but does not fit in it. The transaction records the chore, its request
// tries to finish it, and the sweeper finishes whatever a crash or a time limit has left. Each is harmless to repeat.

export function addChore(kind: string, id: string): Write {
  return { key: choreKey(kind, id), put: {} };
}

export function removeChore(kind: string, id: string): Write {
  return { key: choreKey(kind, id), remove: true };
}

/** Until when a request works at a chore. */
export const choreDeadline = (): number => Date.now() + 8 * SECOND;

/** The change itself is committed, so a failure here is not the client's concern. */
export async function attemptChore(finish: () => Promise<unknown>): Promise<void> {
  try {
    await finish();
  } catch (error) {
    log().warn('A chore is left to the sweeper', loggable(error));
  }
}

/** For a room's declaration. `part` names what the chore's id is of. */
export function choreItem(kind: string, part: string): ItemKind {
  return { noun: 'chore', pk: CHORES.pk, sk: `${kind}#{${part}}`, nature: 'running' };
}

/** One that fails holds up no other, but fails the run, so that it raises the alarm if it goes on failing. */
export async function finishChores(finishers: Record<string, Finisher>, deadline: number, rooms: Rooms): Promise<void> {
  const failures: unknown[] = [];
  const finish = async (name: string): Promise<void> => {
    const [, kind = '', id = ''] = /^([^#]*)#?(.*)$/s.exec(name) ?? [];
    const finisher = finishers[kind];
    if (!finisher) throw new Error(`Nothing finishes a chore of the kind ${kind}`);
    await finisher(id, deadline, rooms);
  };
  for await (const rows of pagesOf(CHORES, 100)) {
    for (const { sk } of rows) {
      if (Date.now() < deadline) await finish(sk).catch((error: unknown) => failures.push(error));
    }
    if (Date.now() >= deadline) break;
  }
  if (failures.length > 0) throw failures[0];
}
