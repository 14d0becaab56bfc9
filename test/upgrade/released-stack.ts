import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { start } from '../support/processes.ts';
import { folderOf, RELEASES } from './releases.ts';

/** Runs a release through its command, which unlike its modules is the same in every release. */
export const startRelease = (commit, args, env) =>
  start(process.execPath, [join(folderOf(commit), 'bin/shelfstack.js'), ...args.map(String)], { env });

async function serve(commit, data, port, password) {
  const args = ['serve', '--no-sample', '--data', data, '--port', port];
  const { child, ended, printed } = startRelease(commit, args, { SHELFSTACK_ADMIN_PASSWORD: password });
  const [, url] = await printed(/running at (\S+)\n/);
  return {
    url,
    /** Without warning, so that work under way is cut off wherever it is. */
    kill: () => {
      child.kill('SIGKILL');
      return ended;
    },
  };
}

export const assemblyOf = (commit) => join(folderOf(commit), 'first-start/cdk.out');
export const openapiOf = (commit) => join(folderOf(commit), 'first-start/openapi.json');

export function serveRelease(commit, data, port, password) {
  cpSync(assemblyOf(commit), join(data, 'cdk.out'), { recursive: true });
  return serve(commit, data, port, password);
}

/** The global setup. Each release is started once, for the assembly and the description that its tests share. */
export default async function setup() {
  const unstarted = RELEASES.filter(({ commit }) => !existsSync(openapiOf(commit)));
  await Promise.all(
    unstarted.map(async ({ commit }) => {
      const { url, kill } = await serve(commit, join(folderOf(commit), 'first-start'), 0, 'never used again');
      const description = await fetch(`${url}/openapi.json`)
        .then((response) => response.text())
        .finally(kill);
      writeFileSync(openapiOf(commit), description);
    }),
  );
}
