import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { offlineEnvironment, withoutAws } from '../../infra/local/offline.ts';

export const ROOT = join(import.meta.dirname, '../..');

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A child process that can reach no real AWS account. */
export function start(command, args, { env = {}, cwd = ROOT } = {}) {
  const inherited = Object.entries(withoutAws()).filter(([name]) => !name.startsWith('SHELFSTACK_'));
  const child = spawn(command, args, {
    cwd,
    env: { ...Object.fromEntries(inherited), ...offlineEnvironment('http://127.0.0.1:9'), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (data) => {
      output[name] += data;
    });
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  const printed = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(output.stdout) && resolve(pattern.exec(output.stdout));
      child.stdout.on('data', look);
      look();
      ended.then(() => reject(new Error(`It ended without printing ${pattern}: ${output.stderr}`)));
    });
  return { child, output, ended, printed };
}

export const run = (...args) => start(...args).ended;
export const startCli = (args, options) => start(process.execPath, [join(ROOT, 'bin/shelfstack.js'), ...args], options);
