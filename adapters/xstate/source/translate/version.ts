import { existsSync } from 'node:fs';
import path from 'node:path';
import { sourceTextOf } from '../../../../src/code/ir/syntax.js';
import { readSettings } from '../../../../src/code/project/index.js';
import { specifiersIn } from '../../../../src/code/project/modules.js';
import { field, keyOf, listed, type Written, type WrittenMachine } from '../read/written.js';

const MAX_VISITS = 5000;

/** Keys that one version has and the other lacks, the most telling first. */
const SIGNS: [4 | 5 | 6, string[]][] = [
  [6, ['onTimeout', 'internalEvents', 'type:choice']],
  [4, ['services', 'on:']],
  [5, ['guard', 'reenter', 'types', 'actors']],
  [
    4,
    [
      'cond',
      'in',
      'predictableActionArguments',
      'preserveActionOrder',
      'tsTypes',
      'schema',
      'internal',
      'onEntry',
      'onExit',
    ],
  ],
];
/** The tags under which version 6 is published while 5 is the latest. */
const PRERELEASE = /^(alpha|beta|next|rc)$/;

/** The keys of states, transitions and options, leaving out those that are the user's own names. */
function keysOf(machine: WrittenMachine): Set<string> {
  const keys = new Set<string>();
  const inside = (value: Written | undefined) => (value?.kind === 'object' ? [...value.members.values()] : []);
  const pending = [machine.config, ...machine.options];
  for (let visits = 0; visits < Math.min(pending.length, MAX_VISITS); visits++) {
    const value = pending[visits]!.value();
    if (value.kind !== 'object') continue;
    const part = (key: string) => value.members.get(key)?.value();
    for (const key of value.members.keys()) keys.add(key);
    if (keyOf(part('type')) === 'choice') keys.add('type:choice');
    if (field(part('on'), '') || part('on')?.kind === 'array') keys.add('on:');
    const named = ['states', 'on', 'after'].flatMap((key) => inside(part(key)));
    const direct = ['always', 'onDone', 'onError', 'invoke'].map((key) => value.members.get(key));
    pending.push(...[...named, ...direct].flatMap(listed));
  }
  return keys;
}

export function versionShownBy(machine: WrittenMachine): 4 | 5 | 6 | undefined {
  const keys = keysOf(machine);
  return SIGNS.find(([, signs]) => signs.some((sign) => keys.has(sign)))?.[0];
}

const settingsIn = (folder: string, name: string) =>
  existsSync(path.join(folder, name)) ? (readSettings(path.join(folder, name)) ?? '') : '';

/** The majors that a range allows by name: 4 and 5 for `^4.38 || ^5.0`. */
function majorsOf(range: string): number[] {
  if (PRERELEASE.test(range)) return [6];
  return Array.from(range.matchAll(/(?:^|\|\||@)\s*[\^~=]?(\d+)(?![\w-])/g), ([, major]) => Number(major));
}

/** The one major version that a folder's manifest, or its workspace's catalog, asks for. */
function askedIn(folder: string): number | undefined {
  const ranges = [
    ...settingsIn(folder, 'package.json').matchAll(/"xstate"\s*:\s*"([^"]*)"/g),
    ...settingsIn(folder, 'pnpm-workspace.yaml').matchAll(/^\s+["']?xstate["']?:\s*["']?([^"'#\n]*[^"'#\s])/gm),
  ];
  const majors = new Set(ranges.flatMap(([, range]) => majorsOf(range!)));
  return majors.size === 1 ? [...majors][0] : undefined;
}

function installedIn(folder: string): number | undefined {
  const major = /"version"\s*:\s*"(\d+)\./.exec(settingsIn(folder, 'node_modules/xstate/package.json'))?.[1];
  return major === undefined ? undefined : Number(major);
}

/** The major version of XState that is installed or asked for nearest to a folder. */
function projectVersion(folder: string): { major: number; isAskedFor: boolean } | undefined {
  const [installed, asked, parent] = [installedIn(folder), askedIn(folder), path.dirname(folder)];
  const major = installed ?? asked;
  if (major !== undefined) return { major, isAskedFor: asked !== undefined };
  return parent === folder ? undefined : projectVersion(parent);
}

/**
 * The version that a chart runs under. A key that is left over from another changes nothing about that, so the chart's
 * own signs count only where the project asks for no version, or the file has its XState under another name.
 */
export function versionOf(machine: WrittenMachine): number {
  const { file, text } = sourceTextOf(machine.node);
  const project = projectVersion(path.dirname(file!));
  const isAliased = specifiersIn(text).some((specifier) => /xstate(-?v?\d|@)/.test(specifier));
  const signed = machine.version === 4 ? undefined : versionShownBy(machine);
  if (machine.version === 4 || signed === 6) return machine.version === 4 ? 4 : 6;
  const shown = machine.version ?? (project?.isAskedFor && !isAliased ? undefined : signed) ?? project?.major ?? 5;
  return shown === 4 ? 4 : Math.max(shown, project?.major ?? 5);
}
