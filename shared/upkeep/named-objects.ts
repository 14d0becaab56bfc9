import type { Key } from '../aws/dynamo.ts';
import type { Snapshot } from './snapshot.ts';

export interface NamedObject {
  key: string;
  /** The item that names it. */
  by: Key;
  /** As far as that item tells. */
  size?: number;
  crc32?: number;
}

/** Objects that are part of the truth. None ever changes. */
export interface RoomObjects {
  prefix: string;
  contentType?: string;
  named: (snapshot: Snapshot) => Iterable<NamedObject>;
}

type WithObjects = readonly { objects?: RoomObjects }[];

export function* namedObjects(rooms: WithObjects, snapshot: Snapshot): Generator<NamedObject> {
  for (const { objects } of rooms) yield* objects?.named(snapshot) ?? [];
}

/** The snapshot's objects that no item names. */
export function unnamedObjects(rooms: WithObjects, snapshot: Snapshot): string[] {
  snapshot.atomically(() => {
    snapshot.all('UPDATE objects SET named = 0');
    for (const { key } of namedObjects(rooms, snapshot))
      snapshot.all('UPDATE objects SET named = 1 WHERE key = ?', key);
  });
  return snapshot.all<{ key: string }>('SELECT key FROM objects WHERE NOT named').map(({ key }) => key);
}
