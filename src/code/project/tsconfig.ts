import { existsSync } from 'node:fs';
import path from 'node:path';
import type { ts } from 'ts-morph';
import { cached } from '../../automaton/lazy.js';
import { readText } from '../../automaton/text-file.js';
import { morph } from './syntax.js';

const CONFIG_NAMES = ['tsconfig.json', 'jsconfig.json'];

/** A settings file that cannot be read only leaves some imports unresolved, and those are reported where they matter. */
export function readSettings(file: string): string | undefined {
  try {
    return readText(file);
  } catch {
    return undefined;
  }
}

function parseConfig(file: string): ts.ParsedCommandLine | undefined {
  const { ts } = morph();
  return ts.getParsedCommandLineOfConfigFile(file, undefined, {
    useCaseSensitiveFileNames: ts.sys.useCaseSensitiveFileNames,
    fileExists: ts.sys.fileExists,
    getCurrentDirectory: ts.sys.getCurrentDirectory,
    readFile: readSettings,
    // Listing the files of a large project takes seconds, and only the options are needed.
    readDirectory: () => [],
    onUnRecoverableConfigFileDiagnostic: () => {},
  });
}

function covers(config: ts.ParsedCommandLine, file: string): boolean {
  const holds = (place: string) => !path.relative(place, file).startsWith('..');
  return config.fileNames.some(holds) || Object.keys(config.wildcardDirectories ?? {}).some(holds);
}

/** Finds the compiler options that govern a file. */
export class ConfigFinder {
  private readonly byFolder = new Map<string, string | undefined>();
  private readonly parsed = new Map<string, ts.ParsedCommandLine | undefined>();

  /** Those of the nearest tsconfig, or of the project that it refers to for this file, as in Vite's templates. */
  optionsFor(file: string): ts.CompilerOptions {
    const nearest = this.nearest(path.dirname(file));
    const root = nearest === undefined ? undefined : this.parse(nearest);
    if (!root) return {};
    const referred = (root.projectReferences ?? [])
      .map((reference) => this.parse(morph().ts.resolveProjectReferencePath(reference)))
      .filter((config) => config !== undefined);
    const own = referred.filter((config) => covers(config, file));
    // A test is often in no project, and imports as the code beside it does.
    const candidates = [...own, root, ...(own.length > 0 ? [] : referred)];
    return (candidates.find(({ options }) => options.paths ?? options.baseUrl) ?? root).options;
  }

  /** Whether the nearest settings spell out a package's name, and so may put a file of the project in its place. */
  mayAlias(file: string, specifier: string): boolean {
    const nearest = this.nearest(path.dirname(file));
    const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0].replace(/[^\w@/-]/g, '\\$&');
    return nearest !== undefined && new RegExp(`"${name}(/[^"]*)?"\\s*:\\s*\\[`).test(readSettings(nearest) ?? '');
  }

  private parse(file: string): ts.ParsedCommandLine | undefined {
    return cached(this.parsed, file, () => parseConfig(file));
  }

  private nearest(folder: string): string | undefined {
    return cached(this.byFolder, folder, () => {
      const found = CONFIG_NAMES.map((name) => path.join(folder, name)).find(existsSync);
      const parent = path.dirname(folder);
      return found ?? (parent === folder ? undefined : this.nearest(parent));
    });
  }
}
