import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type ignore from 'ignore';
import { mayHoldCharts, readCharts } from '../../adapters/xstate/source/index.js';
import { KripkitError, messageOf } from '../automaton/errors.js';
import { lazyPackage } from '../automaton/lazy.js';
import type { Model } from '../automaton/model.js';
import { displayPath } from '../automaton/source.js';
import { readText } from '../automaton/text-file.js';
import { isScript } from '../code/project/index.js';

const NEVER_READ = /^(node_modules|\.git)$|\.d\.[cm]?ts$|\.min\.js$/;

const matcher = lazyPackage<typeof ignore>('ignore');

interface Rules {
  folder: string;
  patterns: ReturnType<typeof ignore>;
}

function rulesIn(folder: string): Rules[] {
  const file = path.join(folder, '.gitignore');
  return existsSync(file) ? [{ folder, patterns: matcher()().add(readText(file)) }] : [];
}

/** The rules of the enclosing folders, up to the root of the repository. Outside a repository there are none. */
function inheritedRules(folder: string): Rules[] | undefined {
  const parent = path.dirname(folder);
  if (existsSync(path.join(folder, '.git'))) return [];
  const outer = parent === folder ? undefined : inheritedRules(parent);
  return outer && [...outer, ...rulesIn(parent)];
}

function isIgnored(file: string, isFolder: boolean, rules: readonly Rules[]): boolean {
  return rules.reduce((ignored, { folder, patterns }) => {
    const result = patterns.test(path.relative(folder, file).split(path.sep).join('/') + (isFolder ? '/' : ''));
    return result.ignored || (ignored && !result.unignored);
  }, false);
}

function* walk(folder: string, inherited: readonly Rules[]): Generator<string> {
  const rules = [...inherited, ...rulesIn(folder)];
  for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const file = path.join(folder, entry.name);
    if (NEVER_READ.test(entry.name) || isIgnored(file, entry.isDirectory(), rules)) continue;
    if (entry.isDirectory()) yield* walk(file, rules);
    else if (entry.isFile() && isScript(entry.name)) yield file;
  }
}

/** The source files below a folder, without `node_modules`, what git ignores, and links. */
export function sourceFilesIn(named: string): string[] {
  const folder = path.resolve(named);
  try {
    // A folder that is asked for by name is read even if git ignores it.
    return [
      ...walk(
        folder,
        (inheritedRules(folder) ?? []).filter((rules) => !isIgnored(folder, true, [rules])),
      ),
    ];
  } catch (error) {
    throw error instanceof KripkitError
      ? error
      : new KripkitError('bad-file', `Cannot read the folder ${displayPath(folder)}: ${messageOf(error)}`);
  }
}

/** The machines of one file of a folder. None of its code is run. */
export const modelsInSource = (file: string): Model[] => (mayHoldCharts(readText(file)) ? readCharts(file) : []);
