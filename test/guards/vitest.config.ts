import { defineConfig } from 'vitest/config';

// The fault run is left out: what it catches by chance, another test has to catch every time.
export default defineConfig({
  test: {
    include: ['test/*/*.test.ts'],
    exclude: [
      'test/{bench,cli,formats,text,upgrade}/*',
      'test/*/*.full.test.ts',
      'test/!(accounts|bin|merges|notices|reversals|shelves|upkeep)/!(backlog|sources).slow.test.ts',
      '**/{manual,parsers,storage-format,template}.test.ts',
    ],
    globalSetup: 'test/running/global-setup.ts',
    setupFiles: 'test/guards/setup.ts',
    maxWorkers: 2,
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
