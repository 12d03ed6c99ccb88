// The files of a folder are those that git lists. Where git cannot be asked, its ignore files are read.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import type ignore from 'ignore';
import { KripkitError, messageOf } from '../automaton/errors.js';
import { lazyPackage } from '../automaton/lazy.js';
import { displayPath } from '../automaton/source.js';
import { readText } from '../automaton/text-file.js';

const NEVER_READ = ['node_modules', '.git'];

const matcher = lazyPackage<typeof ignore>('ignore');

export function isFolder(target: string): boolean {
  try {
    return statSync(target).isDirectory();
  } catch {
    return false;
  }
}

export const slashed = (from: string, file: string): string => path.relative(from, file).split(path.sep).join('/');

export const isWithin = (folder: string, file: string): boolean =>
  !/^\.\.(\/|$)/.test(slashed(folder, file)) && !path.isAbsolute(slashed(folder, file));

/** A folder and those that enclose it, up to the root of its repository if it has one. */
export function foldersUpFrom(folder: string): string[] {
  const isTop = existsSync(path.join(folder, '.git')) || path.dirname(folder) === folder;
  return [folder, ...(isTop ? [] : foldersUpFrom(path.dirname(folder)))];
}

export function repositoryOf(folder: string): string | undefined {
  const top = foldersUpFrom(folder).at(-1)!;
  return existsSync(path.join(top, '.git')) ? top : undefined;
}

interface Rules {
  folder: string;
  patterns: ReturnType<typeof ignore>;
}

function rulesIn(folder: string): Rules[] {
  const file = path.join(folder, '.gitignore');
  return existsSync(file) ? [{ folder, patterns: matcher()({ ignorecase: false }).add(readText(file)) }] : [];
}

function isIgnored(file: string, asFolder: boolean, rules: readonly Rules[]): boolean {
  return rules.reduce((ignored, { folder, patterns }) => {
    const result = patterns.test(slashed(folder, file) + (asFolder ? '/' : ''));
    return result.ignored || (ignored && !result.unignored);
  }, false);
}

function* walk(folder: string, inherited: readonly Rules[]): Generator<string> {
  // An inner file may have taken this folder back in, and then an outer one must not hide what is in it.
  for (const rules of inherited.filter((each) => isIgnored(folder, true, [each])))
    rules.patterns.add(`!/${slashed(rules.folder, folder).replace(/[\\*?[\]]/g, '\\$&')}/`);
  const rules = [...inherited, ...rulesIn(folder)];
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    if (NEVER_READ.includes(entry.name) || isIgnored(file, entry.isDirectory(), rules)) continue;
    if (entry.isDirectory()) yield* walk(file, rules);
    else if (entry.isFile()) yield file;
  }
}

/** A folder that is asked for by name is read even if it is ignored. */
export function filesByIgnoreRules(folder: string): string[] {
  const outer = repositoryOf(folder) ? foldersUpFrom(folder).slice(1).reverse().flatMap(rulesIn) : [];
  return [
    ...walk(folder, isIgnored(folder, true, outer) ? outer.filter((each) => !isIgnored(folder, true, [each])) : outer),
  ];
}

function git(folder: string, ...args: string[]): string | undefined {
  // A hook sets these for the repository's root. A file-system monitor is a program that the repository names.
  const { GIT_DIR, GIT_WORK_TREE, GIT_INDEX_FILE, ...env } = process.env;
  const options = { cwd: folder, env, encoding: 'utf8', maxBuffer: 1 << 30 } as const;
  const { status, stdout } = spawnSync('git', ['-c', 'core.fsmonitor=false', ...args], options);
  return status === 0 ? stdout : undefined;
}

function filesByGit(folder: string): string[] | undefined {
  const repository = repositoryOf(folder);
  if (!repository || (repository !== folder && git(repository, 'check-ignore', '--', folder))) return undefined;
  const listed = git(folder, 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  if (listed === undefined) return undefined;
  return [...new Set(listed.split('\0'))].flatMap((name) => {
    const file = path.resolve(folder, name);
    if (file === folder || name.split('/').some((part) => NEVER_READ.includes(part))) return [];
    const stats = existsSync(file) ? lstatSync(file) : undefined;
    // Git lists a repository inside this one as a single entry.
    return stats?.isDirectory() ? filesIn(file) : stats?.isFile() ? file : [];
  });
}

/** The files below a folder, without `node_modules`, what git ignores, and links. The order is the same everywhere. */
export function filesIn(named: string): string[] {
  const folder = path.resolve(named);
  try {
    const keys = (filesByGit(folder) ?? filesByIgnoreRules(folder)).map((file) => file.replaceAll(path.sep, '\0'));
    return keys.sort().map((key) => key.replaceAll('\0', path.sep));
  } catch (error) {
    if (error instanceof KripkitError) throw error;
    throw new KripkitError('bad-file', `Cannot read the folder ${displayPath(folder)}: ${messageOf(error)}`);
  }
}
