import { execFile } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { digestOf } from '../../shared/ids.ts';
import { modulePath, PACKAGE_ROOT } from '../package-root.ts';
import { resolveSettings } from '../resolve-settings.ts';
import { offlineEnvironment, withoutAws } from './offline.ts';

const INPUTS = ['web', 'dist', 'docs/examples', 'functions', 'infra', 'shared', 'package.json', 'package-lock.json'];

/** Changes whenever a file that synthesis reads is edited or installed anew. */
function stateOfInputs(): string[] {
  return INPUTS.map((name) => join(PACKAGE_ROOT, name))
    .filter(existsSync)
    .flatMap((path) =>
      statSync(path).isDirectory()
        ? readdirSync(path, { recursive: true }).map((name) => join(path, String(name)))
        : path,
    )
    .map((path) => `${path} ${statSync(path).ctimeMs}`);
}

/** Runs the CDK app as `cdk synth` does, with `settings` over those in cdk.json, unless `outdir` is up to date. */
export async function synthesize(
  outdir: string,
  settings: unknown,
  app: string = modulePath('infra/app'),
): Promise<void> {
  const { context } = JSON.parse(await readFile(join(PACKAGE_ROOT, 'cdk.json'), 'utf8')) as {
    context: Record<string, unknown>;
  };
  const shelfstack = resolveSettings(context.shelfstack, settings);
  const CDK_CONTEXT_JSON = JSON.stringify({
    ...context,
    shelfstack,
    domain: undefined,
    stackName: 'Shelfstack',
    'aws:cdk:enable-asset-metadata': true,
  });
  const [stamp, inputs] = [join(outdir, 'inputs'), digestOf(JSON.stringify([app, CDK_CONTEXT_JSON, stateOfInputs()]))];
  if ((await readFile(stamp, 'utf8').catch(() => undefined)) === inputs) return;

  await rm(outdir, { recursive: true, force: true });
  // Synthesis calls no service; port 9 is the one that discards.
  const env = { ...withoutAws(), ...offlineEnvironment('http://127.0.0.1:9'), CDK_OUTDIR: outdir, CDK_CONTEXT_JSON };
  await promisify(execFile)(process.execPath, [app], { env });
  await writeFile(stamp, inputs);
}
