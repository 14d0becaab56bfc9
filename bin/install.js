// Installs the dependencies of a checkout if they are missing or out of date. It runs before there are any, on Node 20.
// With --lean it leaves out what only tests and checks use, which is half of all.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const isLean = process.argv.includes('--lean');
const read = (file) => (existsSync(join(root, file)) ? JSON.parse(readFileSync(join(root, file), 'utf8')) : {});

const { name, dependencies, peerDependencies, devDependencies, allowScripts } = read('package.json');
const tools = Object.entries(devDependencies).filter(
  ([tool]) => !isLean || tool === 'node' || tool in peerDependencies,
);
const manifest = { name, dependencies, devDependencies: Object.fromEntries(tools), allowScripts };

function isUpToDate() {
  const locked = read('package-lock.json').packages;
  const installed = read('node_modules/.package-lock.json').packages ?? {};
  const wanted = Object.keys({ ...dependencies, ...manifest.devDependencies });
  return (
    existsSync(join(root, 'node_modules/node/bin')) &&
    wanted.every((one) => installed[`node_modules/${one}`]) &&
    Object.entries(installed).every(([path, { version }]) => !locked[path] || locked[path].version === version)
  );
}

/** Beside the checkout's own folder, which a server may be running from, and which an interruption leaves as it was. */
function install(fresh) {
  writeFileSync(join(fresh, 'package.json'), JSON.stringify(manifest));
  for (const file of ['package-lock.json', '.npmrc']) copyFileSync(join(root, file), join(fresh, file));
  // Warnings about the engine concern the Node that runs npm, which is not the one that will run the project.
  const flags = ['ci', '--prefix=.', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'];
  const { status } = spawnSync('npm', flags, {
    cwd: fresh,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) return status ?? 1;
  // What Node was unpacked from, with its C headers.
  rmSync(join(fresh, 'node_modules/node/node_modules'), { recursive: true, force: true });
  if (existsSync(join(root, 'node_modules'))) renameSync(join(root, 'node_modules'), join(fresh, 'replaced'));
  renameSync(join(fresh, 'node_modules'), join(root, 'node_modules'));
  return 0;
}

if (!isUpToDate()) {
  console.error(`Installing ${isLean ? 'what Shelfstack runs on' : 'dependencies and tools'}, Node 24 among them…`);
  const fresh = mkdtempSync(join(root, '.install-'));
  // Ctrl-C ends npm, and this then clears up.
  process.on('SIGINT', () => {});
  try {
    process.exitCode = install(fresh);
  } finally {
    rmSync(fresh, { recursive: true, force: true });
  }
}
