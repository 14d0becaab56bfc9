import type { Room } from '../rooms/room.ts';

export const httpRoom: Room<never> = {
  name: 'http',
  items: [{ noun: 'answer', table: 'tasks', pk: 'idempotency#{user}#{digest}', sk: 'answer', nature: 'running' }],
};
