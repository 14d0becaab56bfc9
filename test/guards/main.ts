import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { mapConcurrently } from '../../shared/concurrency.ts';
import { ROOT, run } from '../support/processes.ts';
import { EXCUSED } from './excused.ts';
import { WRITE_PATHS, withSwitches } from './find-guards.ts';

// npm run guards [-- --only TEXT… --missed] [TEST FILE…]. Removes each guard on a write path in turn, in a copy of the
// project, and fails if no test does. A first run with all of them in place shows which tests each one matters to.

const { values, positionals: testFiles } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', multiple: true }, missed: { type: 'boolean' } },
});
const LAST_MISSED = join(ROOT, 'node_modules/.cache/missed-guards.json');
const MOST_FILES_EACH = 8;

const copy = mkdtempSync(join(tmpdir(), 'shelfstack-guards-'));
process.on('exit', () => rmSync(copy, { recursive: true, force: true }));
const found = [];
const paths = execFileSync('git', ['ls-files', '-co', '--exclude-standard'], { cwd: ROOT, encoding: 'utf8' }).split(
  '\n',
);
for (const path of paths.filter((one) => one && existsSync(join(ROOT, one)))) {
  cpSync(join(ROOT, path), join(copy, path));
  if (WRITE_PATHS.test(path))
    writeFileSync(join(copy, path), withSwitches(path, readFileSync(join(copy, path), 'utf8'), found));
}
symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
const browser = { './switches.ts': './browser-switches.ts' };
writeFileSync(join(copy, 'test/guards/package.json'), JSON.stringify({ type: 'module', browser }));
const chosen = values.missed ? JSON.parse(readFileSync(LAST_MISSED, 'utf8')) : values.only;
const guards = found.filter(({ name }) => !chosen || chosen.some((text) => name.includes(text)));

const [TEST_ASSEMBLY, GUARD_NOTES] = [join(copy, 'assembly'), join(copy, 'notes')];
await (await import(join(copy, 'infra/local/synthesize.ts'))).synthesize(TEST_ASSEMBLY, {});
const vitest = (args, env) =>
  run(
    process.execPath,
    ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/guards/vitest.config.ts', ...args],
    {
      cwd: copy,
      env: { TEST_ASSEMBLY, NO_COLOR: '1', ...env },
    },
  );

mkdirSync(GUARD_NOTES);
const whole = await vitest(testFiles, { GUARD_NOTES });
if (whole.code !== 0) throw new Error(`The tests fail with every guard in place:\n${whole.stdout}${whole.stderr}`);

/** For each test file, how soon after its start each guard first mattered. */
const timings = readdirSync(GUARD_NOTES).map((name) => {
  const notes = readFileSync(join(GUARD_NOTES, name), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  return {
    file: decodeURIComponent(name),
    after: new Map(notes.map(([id, time]) => [id, time - notes[0][1]]).reverse()),
  };
});

/** A guard can be noted in most files. Those come first that make the fault which it is for, and then those of its room. */
const TEARS = /\btearing\(/;
const RACES = /\b(tearing|overtaken)\(/;
const ABOUT = { role: /access|refusals/, wait: TEARS, lock: RACES, precaution: RACES, condition: RACES };

async function catcherOf({ id, kind, room }) {
  const isAbout = (file) => ABOUT[kind]?.test(kind === 'role' ? file : readFileSync(join(copy, file), 'utf8'));
  const isNear = (file) => [room, 'system'].includes(file.split('/')[1]);
  const rank = ({ file, after }) => after.get(`${id}`) + (isAbout(file) ? 0 : 2e6) + (isNear(file) ? 0 : 1e6);
  const candidates = timings.filter(({ after }) => after.has(`${id}`)).sort((a, b) => rank(a) - rank(b));
  for (const { file } of candidates.slice(0, MOST_FILES_EACH)) {
    // A time-out counts as a catch, so the limit must be one that a sound test stays far within.
    const limit = file.includes('.slow.') ? [] : ['--testTimeout', '45000'];
    const { code, stderr } = await vitest(['--bail', '1', ...limit, file], { GUARD_OFF: `${id}` });
    if (code !== 0) return /FAIL +(.*\n.{0,100})/.exec(stderr)?.[1].replace('\n', ': ') ?? file;
  }
  return undefined;
}

const missed = [];
await mapConcurrently(guards, 2, async (guard) => {
  const catcher = EXCUSED[guard.name] ? undefined : await catcherOf(guard);
  const verdict = catcher ? 'caught ' : EXCUSED[guard.name] ? 'excused' : 'MISSED ';
  if (verdict === 'MISSED ') missed.push(guard.name);
  console.log(`${verdict} ${guard.name}${catcher ? `\n          by ${catcher}` : ''}`);
});
mkdirSync(dirname(LAST_MISSED), { recursive: true });
writeFileSync(LAST_MISSED, JSON.stringify(missed));
const stale = Object.keys(EXCUSED).filter((name) => !found.some((guard) => guard.name === name));
for (const name of stale) console.log(`STALE   ${name} is excused, but there is no such guard`);
console.log(
  `\n${guards.length} guards, ${guards.filter(({ name }) => EXCUSED[name]).length} excused, ${missed.length} missed`,
);
process.exitCode = missed.length + stale.length > 0 ? 1 : 0;
