import type { Row } from '../aws/dynamo.ts';
import { drainDeadLetters } from '../aws/queue.ts';
import { pagesOf } from '../aws/reads.ts';
import { retryRaces } from '../aws/retry.ts';
import { mapConcurrently } from '../concurrency.ts';
import { log } from '../log.ts';
import { MINUTE } from '../time.ts';
import { isRecord } from '../validation.ts';
import { OPEN_TASKS } from './keys.ts';
import { givenUp } from './run-task.ts';
import { enqueue } from './start-task.ts';
import type { TaskMessage } from './task.ts';
import { failTask, getTask, type OpenTask, saveTask } from './task-store.ts';

export function parseTaskMessage(body: string): TaskMessage | undefined {
  try {
    const message: unknown = JSON.parse(body);
    return isRecord(message) && typeof message.taskId === 'string'
      ? { taskId: message.taskId, steps: Number(message.steps) }
      : undefined;
  } catch {
    return undefined;
  }
}

function restart({ sk: id }: Row<OpenTask>): Promise<void> {
  return retryRaces(async () => {
    const task = await getTask(id);
    if (!task || task.outcome || task.dueAt > Date.now()) return;
    // The task may only be waiting behind others, so the next reminder is not soon.
    await enqueue(await saveTask(task, { ...task, dueAt: Date.now() + 5 * MINUTE }));
  });
}

/** Sends a new message for each task whose own was never sent or whose worker died. Gives the types that are open. */
export async function restartStalledTasks(deadline: number): Promise<Set<string>> {
  const types = new Set<string>();
  for await (const rows of pagesOf<OpenTask>(OPEN_TASKS, 1000)) {
    for (const { type } of rows) types.add(type);
    await mapConcurrently(
      rows.filter(({ dueAt }) => dueAt <= Date.now()),
      8,
      restart,
    );
    if (Date.now() >= deadline) break;
  }
  return types;
}

export function failDeadLetters(deadline: number): Promise<void> {
  return drainDeadLetters(deadline, (body) =>
    retryRaces(async () => {
      const message = parseTaskMessage(body);
      const task = message && (await getTask(message.taskId));
      log().error('A dead letter', { taskId: task?.id, requestId: task?.requestId });
      if (!task || task.outcome) return;
      const moving = task.steps > message.steps && task.attempts <= 1;
      if (!moving) await failTask(task, givenUp(task));
    }),
  );
}
