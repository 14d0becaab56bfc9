import type { Room } from '../rooms/room.ts';
import type { Imported } from './import-report.ts';

const running = { table: 'tasks', nature: 'running' } as const;

export const importRoom: Room<Imported> = {
  name: 'import',
  items: [
    { ...running, noun: 'problem', pk: 'problems#{task}', sk: '{n}' },
    { ...running, noun: 'rehearsal', pk: 'rehearsal#{task}', sk: '{name}' },
    { ...running, noun: 'rehearsal', pk: 'rehearsal#{task}#{partition}', sk: '{row}' },
    { ...running, noun: 'tally of copies', pk: 'copytally#{task}#{likeness}', sk: '{n}' },
    { ...running, noun: 'lock', pk: 'edition#{identity}', sk: 'lock' },
    { ...running, noun: 'lock', pk: 'attachment#{book}', sk: 'lock' },
  ],
  jobs: { import: async () => (await import('./import-job.ts')).importJob },
  grants: {
    worker: {
      tasks: ['BatchGetItem', 'BatchWriteItem'],
      objects: {
        covers: ['PutObject', 'DeleteObject'],
        work: ['GetObject', 'PutObject', 'AbortMultipartUpload'],
        files: ['GetObject', 'PutObject'],
      },
      bucket: ['ListBucket'],
    },
  },
};
