import { existsSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { ts } from 'ts-morph';
import { cached } from '../../automaton/lazy.js';
import { sourceFileAt } from './files.js';
import { OwnPackages } from './packages.js';
import { morph } from './syntax.js';
import { ConfigFinder, readSettings } from './tsconfig.js';

/** What looks like an import, found without a parser. One in a comment or a string counts too. */
export function specifiersIn(text: string): string[] {
  const imports = text.matchAll(/\b(?:from|import|require)\s*(?:\(\s*)?['"]([^'"\n]{1,300})['"]/g);
  return [...new Set(Array.from(imports, (match) => match[1]!))];
}

/** Whether a specifier plainly names a package. One that is linked in from elsewhere in the project does not count. */
export function isInstalled(from: string, specifier: string): boolean {
  const name = /^(@[\w.-]+\/)?\w[\w.-]*/.exec(specifier)?.[0];
  if (name === undefined || specifier.startsWith('node:')) return name !== undefined;
  for (let folder = path.dirname(from); ; folder = path.dirname(folder)) {
    const installed = path.join(folder, 'node_modules', name);
    if (existsSync(installed)) return realpathSync(installed).split(path.sep).includes('node_modules');
    if (folder === path.dirname(folder)) return false;
  }
}

/** Finds the file that an import names, as a bundler would, for running and for reading alike. A package has none. */
export class ModuleResolver {
  private readonly configs = new ConfigFinder();
  private readonly packages = new OwnPackages();
  private readonly found = new Map<string, string | undefined>();

  resolve(from: string, specifier: string): string | undefined {
    const key = `${path.dirname(from)}\0${specifier}`;
    return cached(this.found, key, () => this.find(from, specifier));
  }

  /** Only an alias needs the compiler, which is slow to load. */
  private find(from: string, specifier: string): string | undefined {
    const isRelative = /^\.\.?(\/|$)/.test(specifier);
    const near = isRelative ? sourceFileAt(path.resolve(path.dirname(from), specifier)) : undefined;
    if (near || specifier.includes('?')) return near && path.resolve(near);
    const isPackage = isBuiltin(specifier) || isInstalled(from, specifier);
    if (isPackage && !this.configs.mayAlias(from, specifier)) return undefined;
    const found = this.ask(from, specifier);
    const isSource = found !== undefined && !/\.d\.[cm]?ts$/.test(found);
    return isSource || isRelative || isPackage ? found : (this.packages.resolve(from, specifier) ?? found);
  }

  optionsFor(file: string): ts.CompilerOptions {
    return this.configs.optionsFor(file);
  }

  hasConfig(file: string): boolean {
    return Object.keys(this.optionsFor(file)).length > 0;
  }

  private ask(from: string, specifier: string): string | undefined {
    const { ts } = morph();
    const options: ts.CompilerOptions = {
      ...this.configs.optionsFor(from),
      allowJs: true,
      resolveJsonModule: true,
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
    };
    const host = { ...ts.sys, readFile: readSettings };
    const found = ts.resolveModuleName(specifier, from, options, host).resolvedModule?.resolvedFileName;
    if (found === undefined || found.includes('/node_modules/')) return undefined;
    const implementation = found.replace(/\.d\.([cm]?)ts$/, '.$1js');
    return path.resolve(existsSync(implementation) ? implementation : found);
  }
}
