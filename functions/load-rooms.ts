import type { Caller } from '../shared/accounts/roles.ts';
import type { Rooms } from '../shared/rooms/room.ts';
import type { Writer } from '../shared/rooms/writer.ts';

export const rooms: Rooms = async () => (await import('./rooms.ts')).roomsWith(process.env.MOUNTED_ITEMS);

/** The writer of a request's own change to a book or a copy. */
export const editBy = ({ username }: Caller): Writer => ({ by: username, cause: 'edit', rooms });
