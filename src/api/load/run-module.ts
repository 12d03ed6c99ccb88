import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Jiti from 'jiti';
import { lazyPackage, once } from '../../automaton/lazy.js';
import { readText } from '../../automaton/text-file.js';

export type Exports = Record<string, unknown>;

const IMPORT_SECONDS = 20;

const jiti = lazyPackage<typeof Jiti>('jiti');

function hasTsconfigAbove(file: string): boolean {
  const folder = path.dirname(file);
  return folder !== file && (existsSync(path.join(folder, 'tsconfig.json')) || hasTsconfigAbove(folder));
}

/** A spec file may import this package although its project has not installed it. */
function ownEntry(): Record<string, string> {
  try {
    return { kripkit: createRequire(import.meta.url).resolve('kripkit') };
  } catch {
    return {};
  }
}

function loaderFor(file: string): Jiti.Jiti {
  const transformer = once(() => jiti().createJiti(file, { fsCache: false }).options.transform!);
  return jiti().createJiti(file, {
    // With interopDefault every use of an import goes through a proxy, which slows the user's guards many times over.
    interopDefault: false,
    tsconfigPaths: hasTsconfigAbove(file),
    jsx: /\.[jt]sx$/.test(file) && { runtime: 'automatic' },
    alias: ownEntry(),
    transform(options) {
      // jiti reads every file as UTF-8.
      const isMisread = options.filename !== undefined && readFileSync(options.filename).includes(0);
      return transformer()(isMisread ? { ...options, source: readText(options.filename!) } : options);
    },
  });
}

/** Runs a user's module. */
export function requireModule(file: string): Exports {
  return loaderFor(path.resolve(file))(path.resolve(file));
}

/** Runs a user's module, which may use `await` at its top level. */
export async function importModule(file: string): Promise<Exports> {
  let timer: NodeJS.Timeout | undefined;
  const stuck = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(new Error(`it was still loading after ${IMPORT_SECONDS} s`)),
      IMPORT_SECONDS * 1000,
    );
  });
  try {
    return await Promise.race([loaderFor(path.resolve(file)).import<Exports>(path.resolve(file)), stuck]);
  } finally {
    clearTimeout(timer);
  }
}
