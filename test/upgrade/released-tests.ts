import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { ROOT } from '../support/processes.ts';
import { FULL_SIZE } from '../support/size.ts';
import { folderOf } from './releases.ts';

/** The first release kept them in a folder of their own. */
const API_TESTS = ['test/api/*.test.ts', 'test/*/*.api.test.ts'];

/** Whether today's suite has a release's file as it was, with all that it imports. */
function isUnchanged(folder, path, seen = new Set(['test/support/stack.ts'])) {
  if (seen.has(path)) return true;
  seen.add(path);
  const text = readFileSync(join(folder, path), 'utf8');
  if (!existsSync(join(ROOT, path)) || readFileSync(join(ROOT, path), 'utf8') !== text) return false;
  const imported = [...text.matchAll(/ from '(\.[^']+)';/g)].map(([, target]) => join(dirname(path), target));
  return imported.every((one) => isUnchanged(folder, one, seen));
}

/** Those of a release's API tests that today's suite does not run already. */
export function apiTestsOf(commit) {
  const cwd = folderOf(commit);
  return globSync(API_TESTS, { cwd })
    .filter((path) => FULL_SIZE || !isUnchanged(cwd, path))
    .map((path) => relative(ROOT, join(cwd, path)));
}
