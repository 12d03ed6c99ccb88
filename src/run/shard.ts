// A share of a run, for one job of a CI system. It depends only on the project's files, so every computer agrees on it.
import path from 'node:path';
import { mayHoldCharts } from '../../adapters/xstate/source/index.js';
import { KripkitError } from '../automaton/errors.js';
import { cached } from '../automaton/lazy.js';
import { textIfReadable } from '../automaton/text-file.js';
import { isSearched } from '../load/folder.js';
import { slashed } from '../load/project-files.js';
import type { Job, Plan } from './plan.js';

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

export function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new KripkitError('bad-option', `--shard must be a share such as 2/4, not "${text}".`, {
    hint: 'The first number counts from 1, and is at most the second.',
  });
}

const looksAskedFor = ({ file, isNamed, machines }: Job): boolean =>
  isNamed || machines.length > 0 || mayHoldCharts(textIfReadable(file));

/** Whether a job is likely to have a machine to check. Most files of a folder have none, and cost next to nothing. */
export const looksBusy = (job: Job): boolean => looksAskedFor(job) || isSearched(job.file, job.folder);

const withoutExtension = (file: string) => file.replace(/\.[cm]?[jt]sx?$/, '').replace(/[\\/]index$/, '');

/** A spec goes with the machines that it names by a relative path, so that each is still reported once, as the spec has it. */
function groupsOf(jobs: readonly Job[]): Job[][] {
  const byModule = new Map<string, Job[]>();
  for (const job of jobs) cached(byModule, withoutExtension(job.file), () => []).push(job);
  for (const { file } of jobs.filter(({ isNamed }) => isNamed)) {
    for (const [, relative] of textIfReadable(file).matchAll(/(?:['"`]|: +)(\.\.?\/[^'"`#\r\n]*)/g)) {
      const own = byModule.get(withoutExtension(file))!;
      const other = byModule.get(withoutExtension(path.resolve(path.dirname(file), relative!.trim())));
      if (!other || other === own || !other.some(looksBusy)) continue;
      own.push(...other);
      for (const job of other) byModule.set(withoutExtension(job.file), own);
    }
  }
  return [...new Set(byModule.values())];
}

/** The files are dealt out in turn, those with machines first. */
export function shardOf(plan: Plan, { index, count }: Shard, base: string, hasFormulas: boolean): Plan {
  const nameOf = ({ file }: Job) => slashed(base, file).normalize();
  const groups = groupsOf(plan.jobs)
    .map((jobs) => ({ jobs, key: `${jobs.some(looksBusy) ? 0 : 1} ${jobs.map(nameOf).sort()[0]}` }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  const own = new Set(groups.flatMap(({ jobs }, at) => (at % count === index - 1 ? jobs : [])));
  // A share may well be empty, but a run in which no share has anything is more likely a wrong path.
  const hasOtherShares = plan.jobs.some(hasFormulas ? looksAskedFor : looksBusy);
  return { ...plan, jobs: plan.jobs.filter((job) => own.has(job)), hasOtherShares };
}
