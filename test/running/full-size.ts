import { spawnSync } from 'node:child_process';

// npm run test:full. Every suite, each test at its full size.

const env = { ...process.env, FULL_SIZE: '1' };
const statuses = ['test', 'test:slow', 'test:upgrade'].map(
  (script) => spawnSync('npm', ['run', script], { env, stdio: 'inherit', shell: process.platform === 'win32' }).status,
);
process.exitCode = statuses.every((status) => status === 0) ? 0 : 1;
