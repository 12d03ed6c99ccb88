import { createRequire } from 'node:module';
import { createJiti } from 'jiti';
import * as xstate from 'xstate';
import { project } from '../../../code/project/project.js';

const require = createRequire(import.meta.url);

/** Writes a project, really runs its `main.ts`, and returns the exports with the entry file. */
export function running(files: Record<string, string>) {
  const at = project(files);
  const jiti = createJiti(at('main.ts'), {
    fsCache: false,
    moduleCache: false,
    tsconfigPaths: 'tsconfig.json' in files && at('tsconfig.json'),
    alias: { xstate: require.resolve('xstate') },
    virtualModules: { xstate },
  });
  return { exports: jiti(at('main.ts')), entry: () => [at('main.ts')] };
}
