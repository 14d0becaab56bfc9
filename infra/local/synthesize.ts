import { execFile } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { digestOf } from '../../shared/ids.ts';
import { KEEP_BUNDLES } from '../context-keys.ts';
import { modulePath, PACKAGE_ROOT } from '../package-root.ts';
import { resolveSettings } from '../resolve-settings.ts';
import { StartupError } from './listening.ts';
import { offlineEnvironment, withoutAws } from './offline.ts';
import { TEMPLATE_FILE } from './template.ts';

const INPUTS = ['web', 'dist', 'docs/examples', 'functions', 'infra', 'shared', 'package.json', 'package-lock.json'];

/** Changes whenever a file that synthesis reads is edited or installed anew. */
export function stateOfCode(): string {
  const files = INPUTS.map((name) => join(PACKAGE_ROOT, name))
    .filter(existsSync)
    .flatMap((path) =>
      statSync(path).isDirectory()
        ? readdirSync(path, { recursive: true }).map((name) => join(path, String(name)))
        : path,
    )
    .map((path) => `${path} ${statSync(path).ctimeMs}`);
  return digestOf(files.join());
}

/** A file that says what its neighbours were made from. */
async function isMadeFrom(stamp: string, digest: string): Promise<boolean> {
  return (await readFile(stamp, 'utf8').catch(() => undefined)) === digest;
}

interface Options {
  /** An app of one's own. Nothing watches its files, so it is run every time. */
  app?: string;
  /** Hears of work that takes a while. */
  tell?: (what: string) => void;
}

/**
 * Runs the CDK app as `cdk synth` does, with `settings` over those in cdk.json, unless `outdir` is up to date. No
 * setting is in a bundle, so the bundles are made anew only for other code.
 */
export async function synthesize(outdir: string, settings: unknown, options: Options = {}): Promise<void> {
  const { app = modulePath('infra/app'), tell } = options;
  const { context } = JSON.parse(await readFile(join(PACKAGE_ROOT, 'cdk.json'), 'utf8')) as {
    context: Record<string, unknown>;
  };
  const CDK_CONTEXT_JSON = JSON.stringify({
    ...context,
    shelfstack: resolveSettings(context.shelfstack, settings),
    domain: undefined,
    stackName: 'Shelfstack',
    [KEEP_BUNDLES]: true,
    'aws:cdk:enable-asset-metadata': true,
  });
  const code = stateOfCode();
  const [codeStamp, stamp, inputs] = [
    join(outdir, 'code'),
    join(outdir, 'inputs'),
    digestOf(app + code + CDK_CONTEXT_JSON),
  ];
  if (!options.app && (await isMadeFrom(stamp, inputs))) return;

  const isBundled = await isMadeFrom(codeStamp, code);
  tell?.(isBundled ? 'Applying the settings…' : 'Bundling the functions, and making the stack…');
  for (const stale of isBundled ? [stamp, join(outdir, TEMPLATE_FILE)] : [outdir])
    await rm(stale, { recursive: true, force: true });
  // Synthesis calls no service; port 9 is the one that discards.
  const env = { ...withoutAws(), ...offlineEnvironment('http://127.0.0.1:9'), CDK_OUTDIR: outdir, CDK_CONTEXT_JSON };
  // CloudFormation's rules bear only on a deployment, for which `cdk` checks them. GOGC lets esbuild collect less often.
  const run = promisify(execFile)(process.execPath, [app], { env: { ...env, CDK_VALIDATION: 'false', GOGC: '600' } });
  await run.catch((error: Error) =>
    Promise.reject(new StartupError(`The app could not be synthesized. ${error.message}`)),
  );
  if (!existsSync(join(outdir, TEMPLATE_FILE))) throw new StartupError('The app has no stack named Shelfstack.');
  await writeFile(codeStamp, code);
  await writeFile(stamp, inputs);
}
