import type { DataModel } from '../room-upkeep.ts';
import type { Snapshot } from '../snapshot.ts';

/** What a backup holds, for its taker and its restorer to be told. */
export interface Contents {
  /** By the plural of what is counted. */
  counts: Record<string, number>;
  /** Of its objects. */
  bytes: number;
  /** Damage that the deployment had, and that the backup therefore has too. */
  flaws: string[];
}

/** The names of a backup's notes. Rooms add their own. */
export const NOTES = { source: 'source', followed: 'followed', flaws: 'flaws' };

export function contentsOf({ rooms }: DataModel, snapshot: Snapshot): Contents {
  return {
    counts: Object.assign({}, ...rooms.map(({ contents }) => contents?.(snapshot))),
    bytes: snapshot.objectBytes(),
    flaws: snapshot.note(NOTES.flaws) ?? [],
  };
}
