import type { Room } from '../rooms/room.ts';
import type { Done } from '../tasks/task.ts';

export const searchRoom: Room<Done> = {
  name: 'search',
  items: [
    { noun: 'search index', pk: 'search', sk: 'replica', nature: 'running' },
    { noun: 'report of damage', table: 'tasks', pk: 'search', sk: 'damaged', nature: 'running' },
  ],
  jobs: { 'search-index': async () => (await import('./replica/index-job.ts')).searchIndexJob },
  sweep: () => import('./sweep.ts'),
  upkeep: () => import('./upkeep.ts'),
  grants: { worker: { objects: { search: ['GetObject', 'PutObject', 'DeleteObject'] }, bucket: ['ListBucket'] } },
};
