import type { Room } from '../rooms/room.ts';
import type { Exported } from './export-job.ts';

/** An export is written as an upload is, and ends as a file. */
export const exportRoom: Room<Exported> = {
  name: 'export',
  jobs: { export: async () => (await import('./export-job.ts')).exportJob },
  grants: {
    worker: {
      objects: {
        shelves: ['GetObject', 'PutObject'],
        staged: ['GetObject', 'PutObject', 'DeleteObject'],
        files: ['GetObject', 'PutObject', 'AbortMultipartUpload'],
      },
      bucket: ['ListBucket', 'ListBucketMultipartUploads'],
    },
  },
};
