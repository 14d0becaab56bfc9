import { getObject } from '../aws/s3/get-object.ts';
import { Fault } from '../fault.ts';

/** Where a task's working files are. A lifecycle rule removes them. */
export function workKey(taskId: string, name: 'input' | 'prepared'): string {
  return `work/${taskId}/${name}`;
}

export async function readTaskInput<T>(taskId: string): Promise<T> {
  const bytes = await getObject(workKey(taskId, 'input'));
  if (!bytes) throw new Fault('internal', 'The input of the task is gone');
  return JSON.parse(bytes.toString()) as T;
}
