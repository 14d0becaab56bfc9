import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { digestOf } from '../../shared/ids.ts';
import { ROOT } from '../support/processes.ts';

/** Every released commit, with the format that it writes. Each gets the whole upgrade suite. */
export const RELEASES = [
  { commit: '4b3e1ff', format: 1 },
  { commit: 'd2fae49', format: 2 },
];

export const folderOf = (commit) => join(ROOT, '.releases', commit);

const read = (folder, file) => readFileSync(join(folder, file), 'utf8');

/** Node finds today's packages from a release's folder too. So it gets only those that it has in another version. */
function installOwnPackages(cwd) {
  const [locked, today] = [cwd, ROOT].map((folder) => JSON.parse(read(folder, 'package-lock.json')).packages);
  const differs = ([name]) => locked[`node_modules/${name}`].version !== today[`node_modules/${name}`]?.version;
  const original = read(cwd, 'package.json');
  const { name, dependencies, devDependencies, allowScripts, scarfSettings } = JSON.parse(original);
  const own = Object.entries({ ...dependencies, ...devDependencies }).filter(differs);
  if (own.length === 0) return;
  const manifest = { name, dependencies: Object.fromEntries(own), allowScripts, scarfSettings };
  writeFileSync(join(cwd, 'package.json'), JSON.stringify(manifest));
  const flags = ['--prefix', cwd, '--no-audit', '--no-fund', '--loglevel=error'];
  execFileSync('npm', ['ci', ...flags], { cwd, stdio: ['ignore', 2, 2] });
  writeFileSync(join(cwd, 'package.json'), original);
}

/** Takes a release from the repository's history. */
export function checkOut(commit) {
  const cwd = folderOf(commit);
  const beside = digestOf(read(ROOT, 'package-lock.json'));
  if (existsSync(join(cwd, 'installed')) && read(cwd, 'installed') === beside) return;
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  try {
    execFileSync('git', ['archive', '--output', join(cwd, 'source.tar'), commit], { cwd: ROOT });
  } catch {
    throw new Error(`The history lacks the release ${commit}; in a shallow clone, run git fetch --unshallow`);
  }
  execFileSync('tar', ['-xf', 'source.tar'], { cwd });
  installOwnPackages(cwd);
  writeFileSync(join(cwd, 'installed'), beside);
}
