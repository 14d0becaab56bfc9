// Installs the dependencies of a checkout if they are missing or out of date. It runs before there are any, on Node 20.
// With --lean it leaves out what only tests and checks use, which is half of all.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const isLean = process.argv.includes('--lean');
const read = (file) => (existsSync(join(root, file)) ? JSON.parse(readFileSync(join(root, file), 'utf8')) : {});

const { name, dependencies, peerDependencies, devDependencies, allowScripts } = read('package.json');
const { node, ...tools } = devDependencies;
const peers = Object.fromEntries(Object.keys(peerDependencies).map((peer) => [peer, tools[peer]]));
/** npm would unpack CDK, then the rest, and then fetch Node, all on one core. So each has an npm of its own. */
const parts = isLean ? [dependencies, peers, { node }] : [{ ...dependencies, ...tools }, { node }];

function isUpToDate() {
  const locked = read('package-lock.json').packages;
  const installed = read('node_modules/.package-lock.json').packages ?? {};
  const wanted = parts.flatMap((part) => Object.keys(part));
  return (
    existsSync(join(root, 'node_modules/node/bin')) &&
    wanted.every((one) => installed[`node_modules/${one}`]) &&
    Object.entries(installed).every(([path, { version }]) => !locked[path] || locked[path].version === version)
  );
}

const shell = process.platform === 'win32';

/** The lock file has no addresses. Without them npm first fetches the whole history of each package, even a cached one. */
function lockWithAddresses() {
  const registry = spawnSync('npm', ['config', 'get', 'registry'], { cwd: root, encoding: 'utf8', shell }).stdout ?? '';
  const lock = read('package-lock.json');
  for (const [path, entry] of Object.entries(lock.packages)) {
    if (!entry.integrity) continue;
    const full = entry.name ?? path.split('node_modules/').at(-1);
    entry.resolved = `${registry.trim().replace(/\/$/, '')}/${full}/-/${full.split('/').at(-1)}-${entry.version}.tgz`;
  }
  return lock;
}

async function npmCi(folder, lock, errors) {
  writeFileSync(join(folder, 'package-lock.json'), JSON.stringify(lock));
  // Warnings about the engine concern the Node that runs npm, which is not the one that will run the project.
  const flags = ['ci', '--prefix=.', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'];
  const [status] = await once(spawn('npm', flags, { cwd: folder, stdio: ['ignore', 'ignore', errors], shell }), 'exit');
  return status ?? 1;
}

let isInterrupted = false;

async function installPart(packages, folder, lock) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, dependencies: packages, allowScripts }));
  copyFileSync(join(root, '.npmrc'), join(folder, '.npmrc'));
  const status = await npmCi(folder, lock, 'ignore');
  // A registry may keep its files at other addresses.
  return status === 0 || isInterrupted ? status : npmCi(folder, read('package-lock.json'), 2);
}

/** The lock file gives each package one place, so what two parts both have is the same. */
function moveInto(target, source) {
  for (const entry of readdirSync(source)) {
    const [to, from] = [join(target, entry), join(source, entry)];
    if (!existsSync(to)) renameSync(from, to);
    else if (entry === '.bin' || entry.startsWith('@')) moveInto(to, from);
  }
}

/** Beside the checkout's own folder, which a server may be running from, and which an interruption leaves as it was. */
async function install(fresh) {
  const lock = lockWithAddresses();
  const statuses = await Promise.all(parts.map((packages, n) => installPart(packages, join(fresh, `${n}`), lock)));
  const failure = statuses.find((status) => status !== 0);
  if (failure) return failure;

  const folders = parts.map((_, n) => join(fresh, `${n}`, 'node_modules'));
  const records = folders.map((folder) => JSON.parse(readFileSync(join(folder, '.package-lock.json'), 'utf8')));
  const [modules, ...others] = folders;
  for (const other of others) moveInto(modules, other);
  const packages = Object.assign({}, ...records.map((record) => record.packages));
  writeFileSync(join(modules, '.package-lock.json'), JSON.stringify({ ...records[0], packages }));
  // What Node was unpacked from, with its C headers.
  rmSync(join(modules, 'node/node_modules'), { recursive: true, force: true });
  if (existsSync(join(root, 'node_modules'))) renameSync(join(root, 'node_modules'), join(fresh, 'replaced'));
  renameSync(modules, join(root, 'node_modules'));
  return 0;
}

if (!isUpToDate()) {
  console.error(`Installing ${isLean ? 'what Shelfstack runs on' : 'dependencies and tools'}, Node 24 among them…`);
  const fresh = mkdtempSync(join(root, '.install-'));
  // Ctrl-C ends npm, and this then clears up.
  process.on('SIGINT', () => {
    isInterrupted = true;
  });
  try {
    process.exitCode = await install(fresh);
  } finally {
    rmSync(fresh, { recursive: true, force: true });
  }
}
