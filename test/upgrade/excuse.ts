import { afterAll, beforeEach, expect, inject } from 'vitest';
import { unneededIn } from './excusing-matchers.ts';

// The setup of each file of a release's own tests.

// Their tests of sessions time the hashing of a password.
process.env.TEST_REAL_PASSWORDS = /sessions[.\w]*\.ts$/.test(expect.getState().testPath) ? '1' : '';

const outermost = (task) => (task.suite ? outermost(task.suite) : task);
const repeated = inject('repeatedTests')[expect.getState().testPath];
beforeEach(({ task, skip }) => skip(repeated.includes(outermost(task).name), 'Today’s suite has run it'));

// An exception must not outlive its reason.
afterAll(() => {
  const unneeded = unneededIn(expect.getState().testPath);
  if (unneeded.length > 0) throw new Error(`These assertions are excused, but did not fail as stated: ${unneeded}`);
});
