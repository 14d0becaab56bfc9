import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT, run } from '../support/processes.ts';
import { scratchFolder } from '../support/stack.ts';

const files = execFileSync('git', ['ls-files'], { cwd: ROOT, encoding: 'utf8' }).trim().split('\n');

test('no folder has more than 18 files', () => {
  const folders = Map.groupBy(files, dirname);
  expect([...folders].filter(([, inside]) => inside.length > 18).map(([folder]) => folder)).toEqual([]);
});

// CI runs both checks on the project itself. Here they run on a copy with faults in it.
const found = {};
const IMPORTS = [
  ['forms-a-circle', 'shared/books/isbn.ts', './members.ts'],
  ['points-the-wrong-way', 'shared/books/keys.ts', '../chapters/keys.ts'],
  ['points-the-wrong-way', 'shared/tasks/job.ts', '../books/isbn.ts'],
  ['points-the-wrong-way', 'shared/shelves/keys.ts', '../files/keys.ts'],
  ['points-the-wrong-way', 'shared/formats/format.ts', '../aws/keys.ts'],
  ['points-the-wrong-way', 'shared/http/errors.ts', '../books/isbn.ts'],
  ['points-the-wrong-way', 'shared/http/query.ts', '../../web/pages/page-context.ts'],
  ['is-in-no-room', 'functions/index.ts', '../shared/stray/file.ts'],
];

beforeAll(async () => {
  const cwd = scratchFolder();
  for (const file of files) cpSync(join(ROOT, file), join(cwd, file));
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  mkdirSync(join(cwd, 'shared/stray'));
  writeFileSync(join(cwd, 'shared/stray/file.ts'), '');
  for (const [, file, target] of IMPORTS) appendFileSync(join(cwd, file), `import '${target}';\n`);
  appendFileSync(join(cwd, 'shared/time.ts'), 'export const FORTNIGHT = 14 * DAY;\n');
  const manifest = JSON.parse(readFileSync(join(cwd, 'package.json')));
  manifest.dependencies['left-pad'] = '1.3.0';
  writeFileSync(join(cwd, 'package.json'), JSON.stringify(manifest));
  for (const check of ['imports', 'unused']) found[check] = await run('npm', ['run', `lint:${check}`], { cwd });
});

test.each(IMPORTS)('an import that %s fails, in %s', (rule, file) => {
  expect(found.imports.code).not.toBe(0);
  expect(found.imports.stdout).toContain(`${rule}: ${file}`);
});

test.each(['FORTNIGHT', 'left-pad'])('the unused %s fails', (name) => {
  expect(found.unused.code).not.toBe(0);
  expect(found.unused.stdout).toContain(name);
});
