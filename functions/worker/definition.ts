import { type FunctionDefinition, ONE_VCPU } from '../../shared/aws/needs.ts';

export const worker: FunctionDefinition = {
  name: 'worker',
  memoryMiB: ONE_VCPU,
  readsImages: true,
  keepsReplica: true,
  needs: {
    catalog: ['GetItem', 'BatchGetItem', 'Query', 'PutItem', 'UpdateItem', 'DeleteItem', 'ConditionCheckItem'],
    tasks: ['GetItem', 'BatchGetItem', 'Query', 'PutItem', 'DeleteItem', 'BatchWriteItem'],
    objects: {
      covers: ['PutObject', 'DeleteObject'],
      search: ['GetObject', 'PutObject', 'DeleteObject'],
      shelves: ['GetObject', 'PutObject'],
      work: ['GetObject', 'PutObject', 'AbortMultipartUpload'],
      staged: ['GetObject', 'PutObject', 'DeleteObject'],
      files: ['GetObject', 'PutObject', 'AbortMultipartUpload'],
    },
    bucket: ['ListBucket', 'ListBucketMultipartUploads'],
    // Lambda polls the queue with the function's own role, which takes the last three.
    queue: ['SendMessage', 'ChangeMessageVisibility', 'ReceiveMessage', 'DeleteMessage', 'GetQueueAttributes'],
  },
};
