// The package ships as a few bundles: loading hundreds of small modules would double the command's start-up time.
import { rmSync } from 'node:fs';
import { build } from 'esbuild';

const shared = { bundle: true, packages: 'external', platform: 'node', target: 'node20.19', logLevel: 'warning' };

rmSync('dist/chunks', { recursive: true, force: true });
await build({
  ...shared,
  entryPoints: {
    index: 'src/index.ts',
    vitest: 'src/vitest/index.ts',
    eslint: 'src/eslint/index.ts',
    cli: 'src/cli/main.ts',
    'cli-worker': 'src/cli/worker.ts',
  },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  splitting: true,
  format: 'esm',
});

// Node's own `require` takes the ES module. This one is for jest, whose `require` cannot.
await build({
  ...shared,
  entryPoints: ['src/index.ts'],
  outfile: 'dist/index.cjs',
  format: 'cjs',
  define: { 'import.meta.url': 'ownUrl' },
  banner: { js: "'use strict';\nconst ownUrl = require('node:url').pathToFileURL(__filename).href;" },
});

// The script and the style that each report page holds.
await build({
  entryPoints: ['main.ts', 'page.css'].map((name) => ({ in: `src/report/html/browser/${name}`, out: 'page' })),
  outdir: 'dist',
  bundle: true,
  target: ['chrome110', 'firefox115', 'safari16'],
  logLevel: 'warning',
});
