import { existsSync } from 'node:fs';
import path from 'node:path';
import { KripkitError } from '../automaton/errors.js';
import type { ConfigPath } from '../automaton/source.js';
import { LEVELS, type Options, validOptions } from '../engines/options.js';
import type { Level } from '../findings/kind.js';
import { FINDING_KINDS } from '../findings/kinds/index.js';
import { foldersUpFrom, isFolder } from '../load/project-files.js';
import { isGlob, resolvedFrom } from './globs.js';
import { SettingsFile } from './settings-file.js';

export const CONFIG_NAME = 'kripkit.config.json';

/** The keys of a config, each with what it means. The published schema is made from this. */
export const CONFIG_KEYS = {
  $schema: 'Where an editor finds this schema.',
  include: "The folders, files and globs that are read when no argument is given. By default, the config's folder.",
  exclude: 'Globs of files and folders to leave out.',
  specs: 'Globs of spec files. They are run.',
  findings: 'The level of each kind of finding.',
  failOn: 'Findings of this level or worse fail the run, whether or not there are properties.',
  baseline: 'The file of known findings.',
  machines: 'Options by "file#machine", or by "file" for all its machines.',
};

/** Options for the machine of that name, or for all of a file's. */
export interface MachineOptions {
  name?: string | undefined;
  options: Options;
}

/** Paths are absolute, and globs are relative to `folder`. */
export interface Config {
  file?: string;
  folder: string;
  include?: string[] | undefined;
  exclude: string[];
  specs: string[];
  levels: Partial<Record<string, Level | 'off'>>;
  failOn?: Level | undefined;
  baseline?: string | undefined;
  machines: (MachineOptions & { file: string })[];
}

export const noConfig = (): Config => ({ folder: process.cwd(), exclude: [], specs: [], levels: {}, machines: [] });

/** The nearest config above a file or folder, inside its repository. */
export function nearestConfig(target: string): string | undefined {
  const start = isFolder(target) ? path.resolve(target) : path.dirname(path.resolve(target));
  return foldersUpFrom(start)
    .map((folder) => path.join(folder, CONFIG_NAME))
    .find(existsSync);
}

function optionsAt(source: SettingsFile, at: ConfigPath, written: Record<string, unknown>): Options {
  for (const key of source.keys(at)) {
    try {
      validOptions({ [key]: written[key] });
    } catch (error) {
      throw error instanceof KripkitError ? source.error([...at, key], error.message, error.hint) : error;
    }
  }
  return written;
}

export function readConfig(named: string): Config {
  const file = path.resolve(named);
  const folder = path.dirname(file);
  const source = new SettingsFile(file, 'bad-option');
  const keys = source.keys([], { names: Object.keys(CONFIG_KEYS), noun: 'key', nouns: 'keys' });
  const optional = <T>(key: keyof typeof CONFIG_KEYS, read: (at: ConfigPath) => T) =>
    keys.includes(key) ? read([key]) : undefined;
  const resolved = (text: string) => resolvedFrom(folder, text);
  const globs = (at: ConfigPath) => source.list(at, (each) => source.text(each));

  const included = (at: ConfigPath) => {
    const text = source.text(at);
    if (isGlob(text) || existsSync(resolved(text))) return text;
    throw source.error(at, `There is no file or folder ${text}.`, 'Paths are relative to the config.');
  };
  const levels = (at: ConfigPath) => {
    const known = { names: FINDING_KINDS.map(({ name }) => name), noun: 'kind of finding', nouns: 'kinds' };
    return source.keys(at, known).map((kind) => [kind, source.choice([...at, kind], [...LEVELS, 'off'])] as const);
  };
  const machine = (reference: string) => {
    const [, relative = reference, name] = /^(.*)#([^/\\]+)$/.exec(reference) ?? [];
    const at = ['machines', reference];
    if (!existsSync(resolved(relative)) || isFolder(resolved(relative)))
      throw source.error(
        at,
        `There is no file ${relative}.`,
        'A machine is named as in "src/cart.ts#cart", from the config.',
      );
    const { machines } = source.value as { machines: Record<string, Record<string, unknown>> };
    return { file: resolved(relative), name, options: optionsAt(source, at, machines[reference]!) };
  };

  return {
    file,
    folder,
    include: optional('include', (at) => source.list(at, included)),
    exclude: optional('exclude', globs) ?? [],
    specs: optional('specs', globs) ?? [],
    levels: Object.fromEntries(optional('findings', levels) ?? []),
    failOn: optional('failOn', (at) => source.choice(at, LEVELS)),
    baseline: optional('baseline', (at) => resolved(source.text(at))),
    machines: optional('machines', (at) => source.keys(at).map(machine)) ?? [],
  };
}
