import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Jiti from 'jiti';
import { lazyPackage } from '../automaton/lazy.js';
import { readText } from '../automaton/text-file.js';
import { ModuleResolver } from '../code/project/index.js';

export type Exports = Record<string, unknown>;

const IMPORT_SECONDS = 20;

const jiti = lazyPackage<typeof Jiti>('jiti');

/** What a bundler would handle. No machine depends on it, so each import gives its own path. */
const ASSET = /\.(css|s[ac]ss|less|svg|png|jpe?g|gif|webp|avif|ico|woff2?|mp[34]|wav)(\?\w+)?$/;

const RESOLVER = 'kripkit:resolver';
/** jiti has no hook for finding a file, so each module's own way to import is wrapped. It keeps its lines. */
const PROLOGUE = `[require, jitiImport] = require('${RESOLVER}')(__filename, require, jitiImport);`;

type Load = (specifier: string, ...rest: unknown[]) => unknown;

function virtualModules(): Record<string, unknown> {
  const resolver = new ModuleResolver();
  const wrap = (from: string, ...loads: Load[]) =>
    loads.map((load) => {
      const resolving: Load = (specifier, ...rest) => {
        const isOwn = specifier === 'kripkit' || ASSET.test(specifier) || from.includes('/node_modules/');
        const found = isOwn ? undefined : resolver.resolve(from, specifier);
        return load(found === undefined || /\.d\.[cm]?ts$/.test(found) ? specifier : found, ...rest);
      };
      return Object.assign(resolving, load);
    });
  return new Proxy(
    {},
    {
      has: (_, name) => typeof name === 'string' && (name === RESOLVER || ASSET.test(name)),
      get: (_, name) => (name === RESOLVER ? wrap : { __esModule: true, default: name }),
    },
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
  const { transform, fsCache, extensions = [] } = jiti().createJiti(file).options;
  return jiti().createJiti(file, {
    // With interopDefault every use of an import goes through a proxy, which slows the user's guards many times over.
    interopDefault: false,
    jsx: { runtime: 'automatic' },
    alias: ownEntry(),
    virtualModules: virtualModules(),
    extensions: [...new Set([...extensions, '.tsx', '.jsx'])],
    // Other tools' copies of jiti must not meet the prologue.
    fsCache: typeof fsCache === 'string' && path.join(fsCache, 'kripkit'),
    transform(job) {
      const { filename = '' } = job;
      // jiti reads every file as UTF-8.
      const source = filename && readFileSync(filename).includes(0) ? readText(filename) : job.source;
      const result = transform!({ ...job, source, jsx: !/\.[cm]?ts$/.test(filename) && (job.jsx ?? false) });
      return { ...result, code: result.code.replace(/^(\s*"use strict";)?/, (strict) => strict + PROLOGUE) };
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
