import type { SQSBatchResponse, SQSEvent } from 'aws-lambda';
import { asInvocation } from '../../shared/aws/invocation.ts';
import { redeliverIn } from '../../shared/aws/queue.ts';
import { runTask } from '../../shared/tasks/run-task.ts';
import { parseTaskMessage } from '../../shared/tasks/sweep-tasks.ts';
import { rooms } from '../load-rooms.ts';

export async function handler({ Records }: SQSEvent): Promise<SQSBatchResponse> {
  const batchItemFailures = [];
  for (const { messageId, body, receiptHandle, attributes } of Records) {
    try {
      const message = parseTaskMessage(body);
      if (!message) throw new Error('The message names no task');
      await asInvocation(() => runTask(message.taskId, rooms));
    } catch {
      batchItemFailures.push({ itemIdentifier: messageId });
      // If this fails, the message comes back after the queue's own time-out instead.
      await redeliverIn(2 ** (Number(attributes.ApproximateReceiveCount) - 1), receiptHandle).catch(() => undefined);
    }
  }
  return { batchItemFailures };
}
