import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig(({ mode }) => ({
  // Samples import the package by name, as users do.
  resolve: {
    alias: [
      { find: /^kripkit$/, replacement: source('src/index.ts') },
      { find: /^kripkit\/vitest$/, replacement: source('src/vitest/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts', 'samples/**/*.test.ts'],
    exclude: ['test/fixtures/**', ...(mode === 'long' ? [] : ['**/*.long.test.ts'])],
    // Loading the source and the TypeScript compiler again for each file would take longer than most files' tests.
    isolate: false,
    maxWorkers: '100%',
    experimental: { fsModuleCache: true },
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
}));
