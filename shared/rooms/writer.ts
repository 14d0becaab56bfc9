import type { Rooms } from './room.ts';

/** Who changes a book or a copy, and why. Its change record keeps this. */
export interface Attribution {
  /** A username. */
  by: string;
  cause: 'edit' | 'import' | 'bulk' | 'reindex';
  taskId?: string;
}

/** What every write of a book or a copy is given. */
export interface Writer extends Attribution {
  /** They have a say in a deletion, and clear up after it. */
  rooms: Rooms;
}
