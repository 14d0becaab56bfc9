import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { apiTestsOf } from './test/upgrade/released-tests.ts';
import { checkOut, RELEASES } from './test/upgrade/releases.ts';
import { common, root } from './vitest.config.ts';

for (const { commit } of RELEASES) checkOut(commit);

export default defineConfig({
  test: {
    ...root,
    projects: [
      {
        test: {
          ...common,
          hookTimeout: 600_000,
          // Projects start in the order of their names, and this one has the longest file.
          name: 'data',
          include: ['test/upgrade/*.test.ts'],
          globalSetup: 'test/upgrade/released-stack.ts',
        },
      },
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
          setupFiles: 'test/upgrade/excuse.ts',
          env: { TEST_STAGE: 'prod' },
        },
      })),
    ],
  },
});
