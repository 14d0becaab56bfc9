import { Fault } from '../fault.ts';
import { unreadable } from '../formats/reading/limits.ts';
import { log, loggable } from '../log.ts';

// A reader gives the same result for the same bytes. So an error of its own would come at every attempt, and ends the
// import at once. Only what it has passed on from the bucket, the table or the disk is worth another try.

const passedOn = new WeakSet<object>();

/** For each call that a reader makes to a service. */
export function fromService<T>(call: Promise<T>): Promise<T> {
  return call.catch((error: unknown) => {
    if (error instanceof Error) passedOn.add(error);
    throw error;
  });
}

const isReadersOwn = (error: unknown): boolean =>
  !(error instanceof Fault) && !(error instanceof Error && (passedOn.has(error) || 'syscall' in error));

function rethrow(error: unknown): never {
  if (!isReadersOwn(error)) throw error;
  log().error('A reader failed on a file', loggable(error));
  throw unreadable('The file has something in it that cannot be read');
}

export const reading = <T>(work: Promise<T>): Promise<T> => work.catch(rethrow);

/** Reads one record, which such an error costs alone. */
export function readOr<T>(read: () => T, failed: (why: string) => T): T {
  try {
    return read();
  } catch (error) {
    if (!isReadersOwn(error)) throw error;
    log().error('A reader failed on a record', loggable(error));
    return failed('The record has something in it that cannot be read');
  }
}
