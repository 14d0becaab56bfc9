import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { apiTestsOf, repeatedTestsOf } from './test/upgrade/released-tests.ts';
import { checkOut, RELEASES } from './test/upgrade/releases.ts';
import { common, root } from './vitest.config.ts';

for (const { commit } of RELEASES) checkOut(commit);

const DATA_TEST = 'test/upgrade/data.test.ts';
const upgrade = { ...common, hookTimeout: 600_000, globalSetup: 'test/upgrade/released-stack.ts' };

export default defineConfig({
  test: {
    ...root,
    projects: [
      // Projects start in the order of their names, and these take longest.
      ...RELEASES.map(({ commit }) => ({
        test: { ...upgrade, name: `data-${commit}`, include: [DATA_TEST], provide: { commit } },
      })),
      { test: { ...upgrade, name: 'interfaces', include: ['test/upgrade/*.test.ts'], exclude: [DATA_TEST] } },
      // A release's own API tests and client, with today's stack in place of its own.
      ...RELEASES.map(({ commit }) => ({
        resolve: {
          alias: { '../support/stack.ts': join(import.meta.dirname, 'test/support/stack.ts') },
          dedupe: ['vitest'],
        },
        test: {
          ...common,
          name: `release-${commit}`,
          include: apiTestsOf(commit),
          provide: { repeatedTests: repeatedTestsOf(commit) },
          setupFiles: 'test/upgrade/excuse.ts',
          env: { TEST_STAGE: 'prod' },
        },
      })),
    ],
  },
});
