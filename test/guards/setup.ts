import { appendFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { setEnvironmentData } from 'node:worker_threads';
import { expect } from 'vitest';
import { DynamoFront } from '../../infra/local/services/dynamo-front.ts';

// Runs before each test file. It tells the functions' threads, and the commands that a test starts, which guard is off
// or where to note those that matter.

const { GUARD_OFF, GUARD_NOTES } = process.env;
const log = GUARD_NOTES && join(GUARD_NOTES, encodeURIComponent(relative('.', expect.getState().testPath)));
process.env.GUARDS = JSON.stringify({ off: GUARD_OFF && Number(GUARD_OFF), log });
setEnvironmentData('guards', process.env.GUARDS);

if (log) {
  appendFileSync(log, `start ${Date.now()}\n`);
  const { handle } = DynamoFront.prototype;
  DynamoFront.prototype.handle = async function (call) {
    const answer = await handle.call(this, call);
    for (const [n, { Code }] of (answer.body.CancellationReasons ?? []).entries()) {
      if (Code !== 'ConditionalCheckFailed') continue;
      // One condition can be made of another.
      for (const [, id] of JSON.stringify(call.input.TransactItems[n]).matchAll(/\(guard(\d+)\)/g))
        appendFileSync(log, `${id} ${Date.now()}\n`);
    }
    return answer;
  };
}
