import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Jiti from 'jiti';
import { lazyPackage, once } from '../automaton/lazy.js';
import { readText } from '../automaton/text-file.js';
import { ConfigFinder, readSettings } from '../code/project/index.js';

export type Exports = Record<string, unknown>;

const IMPORT_SECONDS = 20;

const jiti = lazyPackage<typeof Jiti>('jiti');

/** What a bundler would handle. No machine depends on it, so each import gives its own path. */
const ASSET = /\.(css|s[ac]ss|less|svg|png|jpe?g|gif|webp|avif|ico|woff2?|mp[34]|wav)(\?\w+)?$/;
const ASSETS = new Proxy(
  {},
  {
    has: (_, name) => typeof name === 'string' && ASSET.test(name),
    get: (_, name) => ({ __esModule: true, default: name }),
  },
);

/** jiti follows the aliases of the nearest `tsconfig.json`. These are the others: of a `jsconfig.json`, or of a referenced project as in Vite's templates. */
function furtherAliases(file: string, folder = path.dirname(file)): Record<string, string> {
  const [tsconfig, jsconfig] = ['tsconfig.json', 'jsconfig.json'].map((name) => readSettings(path.join(folder, name)));
  if ((tsconfig ?? jsconfig) === undefined)
    return path.dirname(folder) === folder ? {} : furtherAliases(file, path.dirname(folder));
  // Reading settings in full loads the TypeScript parser.
  if (!(tsconfig ? tsconfig.includes('"references"') && !tsconfig.includes('"paths"') : jsconfig?.includes('"paths"')))
    return {};
  const { paths = {}, baseUrl, pathsBasePath } = new ConfigFinder().optionsFor(file);
  const prefix = (pattern: string) => pattern.replace(/\/\*$/, '');
  const base = baseUrl ?? String(pathsBasePath);
  return Object.fromEntries(
    Object.entries(paths).map(([name, [target = '']]) => [prefix(name), path.resolve(base, prefix(target))]),
  );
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
  const options: Jiti.JitiOptions = {
    // With interopDefault every use of an import goes through a proxy, which slows the user's guards many times over.
    interopDefault: false,
    jsx: /\.[jt]sx$/.test(file) && { runtime: 'automatic' },
    alias: { ...furtherAliases(file), ...ownEntry() },
    virtualModules: ASSETS,
    transform(job) {
      // jiti reads every file as UTF-8.
      const isMisread = job.filename !== undefined && readFileSync(job.filename).includes(0);
      return transformer()(isMisread ? { ...job, source: readText(job.filename!) } : job);
    },
  };
  try {
    return jiti().createJiti(file, { ...options, tsconfigPaths: true });
  } catch {
    // Settings that cannot be read matter only if an import needs their aliases, and then that import fails.
    return jiti().createJiti(file, options);
  }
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
