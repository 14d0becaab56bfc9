import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { inject } from 'vitest';
import { KEEP_BUNDLES } from '../../infra/context-keys.ts';
import { stateOfCode } from '../../infra/local/synthesize.ts';
import { scratchFolder } from '../support/stack.ts';

/** A folder for another synthesis, with the bundles that this run has made already. */
export function folderWithBundles(folder = scratchFolder()) {
  cpSync(join(inject('scratch'), 'assembly/bundles'), join(folder, 'bundles'), { recursive: true });
  writeFileSync(join(folder, 'code'), stateOfCode());
  return folder;
}

export const appWithBundles = (context = {}) =>
  new App({ outdir: folderWithBundles(), context: { ...context, [KEEP_BUNDLES]: true } });
