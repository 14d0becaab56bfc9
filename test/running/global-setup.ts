import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { synthesize } from '../../infra/local/synthesize.ts';

/** One synthesis serves every stack of a run. `TEST_ASSEMBLY` names one that is already made, such as a release's. */
export default async function setup(project) {
  const scratch = mkdtempSync(join(tmpdir(), 'shelfstack-test-'));
  // The tests start hundreds of processes and thousands of threads, which then compile each module once between them.
  process.env.NODE_COMPILE_CACHE ??= join(scratch, 'compiled');
  if (process.env.TEST_ASSEMBLY) symlinkSync(process.env.TEST_ASSEMBLY, join(scratch, 'assembly'));
  else await synthesize(join(scratch, 'assembly'), {});
  project.provide('scratch', scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
