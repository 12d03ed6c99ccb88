import { existsSync } from 'node:fs';
import path from 'node:path';
import { readSettings } from '../../../../src/code/project/index.js';
import { field, listed, type MachineValue, type Value } from '../evaluate/value.js';

const MAX_VISITS = 5000;

/** Keys that one version has and the other lacks, the most telling first. */
const SIGNS: [4 | 5, string[]][] = [
  [4, ['cond', 'in', 'services', 'on:']],
  [5, ['guard', 'reenter', 'types', 'actors']],
  [4, ['predictableActionArguments', 'preserveActionOrder', 'tsTypes', 'schema', 'internal', 'onEntry', 'onExit']],
];

/** The keys of states, transitions and options, leaving out those that are the user's own names. */
function keysOf(machine: MachineValue): Set<string> {
  const keys = new Set<string>();
  const inside = (value: Value | undefined) => (value?.kind === 'object' ? [...value.members.values()] : []);
  const pending = [machine.config, ...machine.options];
  for (let visits = 0; visits < Math.min(pending.length, MAX_VISITS); visits++) {
    const value = pending[visits]!.value();
    if (value.kind !== 'object') continue;
    const part = (key: string) => value.members.get(key)?.value();
    for (const key of value.members.keys()) keys.add(key);
    if (field(part('on'), '') || part('on')?.kind === 'array') keys.add('on:');
    const named = ['states', 'on', 'after'].flatMap((key) => inside(part(key)));
    const direct = ['always', 'onDone', 'onError', 'invoke'].map((key) => value.members.get(key));
    pending.push(...[...named, ...direct].flatMap(listed));
  }
  return keys;
}

function majorIn(file: string, pattern: RegExp): number | undefined {
  const major = existsSync(file) ? pattern.exec(readSettings(file) ?? '')?.[1] : undefined;
  return major === undefined ? undefined : Number(major);
}

/** The major version of XState that is installed or asked for nearest to a folder. */
function projectVersion(folder: string): number | undefined {
  const parent = path.dirname(folder);
  return (
    majorIn(path.join(folder, 'node_modules/xstate/package.json'), /"version"\s*:\s*"(\d+)\./) ??
    majorIn(path.join(folder, 'package.json'), /"xstate"\s*:\s*"[\^~=]?(\d+)[."]/) ??
    (parent === folder ? undefined : projectVersion(parent))
  );
}

/** The version that a chart is written for. A project may have two, so the chart's own signs come first. */
export function versionOf(machine: MachineValue): number {
  const project = projectVersion(path.dirname(machine.node.getSourceFile().getFilePath())) ?? 5;
  const keys = machine.version ? new Set() : keysOf(machine);
  const shown = machine.version ?? SIGNS.find(([, signs]) => signs.some((sign) => keys.has(sign)))?.[0] ?? project;
  return shown === 4 ? 4 : Math.max(shown, project);
}
