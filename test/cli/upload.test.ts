import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCli } from '../support/processes.ts';
import { PASSWORD, scratchFolder, useStack } from '../support/stack.ts';

const api = useStack();

test('an upload takes its type from its name', async () => {
  const cwd = scratchFolder();
  const cli = (...args) => startCli(args, { cwd, env: { XDG_CONFIG_HOME: cwd, SHELFSTACK_PASSWORD: PASSWORD } }).ended;
  await cli('login', api.origin);
  const TYPES = { 'scan.PDF': 'application/pdf', 'tales.fb2.zip': 'application/fb2+zip' };
  for (const [name, type] of Object.entries(TYPES)) {
    writeFileSync(join(cwd, name), name);
    expect(JSON.parse((await cli('upload', name, '--json')).stdout).contentType).toBe(type);
  }
});
