// Where control meets, paths are joined: property simulation (Das, Lerner and Seigle), with a few more kept apart.
//
//   if (verbose) log();   two paths that agree in all that is tracked: one again
//   if (ok) state = 'a';  two paths that differ in a tracked cell: they stay two
import { isLive } from '../ir/liveness.js';
import type { Outcome, Thread } from './contracts.js';
import { either } from './inputs.js';
import { join, unionOfSources } from './lattice.js';
import type { Effect, Path } from './path.js';
import { LIVE } from './tasks.js';
import { forEachDifference, someDifference, withEntry } from './trie.js';
import { ABSENT, type Cell, Constant, FALSE, MADE, newId, type Slot, UNDEFINED, type Value } from './values.js';

/** Gives the value that a cell or a register has after a join. */
export type Combine = (mine: Value, theirs: Value) => Value;

const exists = (path: Path, { ref }: Cell) =>
  (ref.role !== 'fresh' && ref.role !== 'summary') || path.read(ref, MADE) !== ABSENT;

/** The last fork that two paths share, and what decided the forks since. */
function sinceTheyParted(a: Path, b: Path): { decisions: Path['decisions']; sources: readonly Slot[] | undefined } {
  let [one, other] = [a.decisions, b.decisions];
  let sources: readonly Slot[] | undefined;
  while (one !== other) {
    if ((one?.depth ?? 0) < (other?.depth ?? 0)) [one, other] = [other, one];
    sources = unionOfSources(sources, one!.sources);
    one = one!.before;
  }
  return { decisions: one, sources };
}

function commonEffects(a: readonly Effect[], b: readonly Effect[]): readonly Effect[] {
  if (a === b) return a;
  let from = 0;
  return a.filter(({ name, isTracked }) => {
    const found = b.findIndex((other, i) => i >= from && other.name === name);
    if (found >= 0 && (isTracked || !b.slice(from, found).some((other) => other.isTracked))) from = found + 1;
    else return isTracked;
    return true;
  });
}

/** A thread that stands for both. `combine` is asked about each value that differs, and by default joins them. */
export function joinThreads(a: Thread, b: Thread, live: bigint, given?: Combine): Thread {
  const [mine, theirs] = [a.path, b.path];
  const { decisions, sources } = sinceTheyParted(mine, theirs);
  // What is one value on both sides stays one, so that a test of a copy still tells of the original.
  const pairs: [Value, Value, Value][] = [];
  const joined: Combine = (one, other) => {
    const earlier =
      one instanceof Constant && other instanceof Constant
        ? undefined
        : pairs.find(([x, y]) => x === one && y === other);
    if (earlier) return earlier[2];
    const value = join(mine.view(one), theirs.view(other), sources);
    pairs.push([one, other, value]);
    return value;
  };
  const combine = given ?? joined;
  const path = mine.copy();
  forEachDifference(mine.heap, theirs.heap, (cell, one, other) => {
    if (!exists(theirs, cell)) return;
    const value = exists(mine, cell) ? combine(one ?? mine.content(cell), other ?? theirs.content(cell)) : other;
    if (value !== one) path.heap = withEntry(path.heap, cell, value);
  });
  forEachDifference(mine.facts, theirs.facts, (value, one, other) => {
    if (one) path.facts = withEntry(path.facts, value, other && join(one, other));
  });
  forEachDifference(mine.asked, theirs.asked, (name, one, other) => {
    if (other) path.asked = withEntry(path.asked, name, one ? UNDEFINED : other);
  });
  path.tasks = [...new Set([...mine.tasks, ...theirs.tasks])];
  for (const task of path.tasks) {
    const isCounted = mine.memory.tracksTasks(task.site) === 'each';
    const has = ({ tasks }: Path) => (isCounted ? tasks.includes(task) : tasks.some(({ site }) => site === task.site));
    if (task.role === 'summary' || (has(mine) && has(theirs))) continue;
    path.heap = withEntry(path.heap, task.cell(LIVE), join(path.read(task, LIVE), FALSE, sources));
  }
  path.aliased = mine.aliased === theirs.aliased ? mine.aliased : [...new Set([...mine.aliased, ...theirs.aliased])];
  path.effects = commonEffects(mine.effects, theirs.effects);
  path.when = either(mine.when, theirs.when);
  path.decisions = decisions;
  path.forks = Math.max(mine.forks, theirs.forks);
  path.thrownAt ??= theirs.thrownAt;
  if (mine.epoch !== theirs.epoch) path.epoch = newId();
  const registers = a.registers.map((value, register) => {
    const other = b.registers[register]!;
    return value === other ? value : isLive(live, register) ? combine(value, other) : UNDEFINED;
  });
  return { path, registers };
}

function isSame(a: Path, one: Value, b: Path, other: Value): boolean {
  if (one === other) return true;
  const [x, y] = [a.settled(one), b.settled(other)];
  return (
    x === y || (x instanceof Constant && y instanceof Constant && Object.is(x.value, y.value) && x.origin === y.origin)
  );
}

/** Whether a join loses nothing but what the two have learnt. */
function areAlike({ path: a, registers }: Thread, other: Thread, live: bigint): boolean {
  const b = other.path;
  return (
    a.thrownAt === b.thrownAt &&
    a.tasks.length === b.tasks.length &&
    a.tasks.every((task, i) => task === b.tasks[i]) &&
    a.effects.length === b.effects.length &&
    a.effects.every(({ name }, i) => name === b.effects[i]!.name) &&
    registers.every((value, i) => isSame(a, value, b, other.registers[i]!) || !isLive(live, i)) &&
    !someDifference(
      a.heap,
      b.heap,
      (cell, one, two) => exists(a, cell) && exists(b, cell) && !(one && two && isSame(a, one, b, two)),
    )
  );
}

/** Joins the threads that agree in what is tracked, but keeps up to `width` of them apart. */
export function merge(threads: Thread[], live: bigint, width: number): Thread[] {
  if (threads.length < 2) return threads;
  const groups = new Map<string, Thread[]>();
  for (const thread of threads) {
    const identity = thread.path.identity();
    const group = groups.get(identity);
    const alike = width === 1 ? 0 : (group?.findIndex((one) => areAlike(one, thread, live)) ?? -1);
    if (!group) groups.set(identity, [thread]);
    else if (alike >= 0) group[alike] = joinThreads(group[alike]!, thread, live);
    else if (group.length < width) group.push(thread);
    else groups.set(identity, [[...group, thread].reduce((all, one) => joinThreads(all, one, live))]);
  }
  return [...groups.values()].flat();
}

export const ONE_REGISTER = 1n;
export const asThread = ({ path, value }: Outcome): Thread => ({ path, registers: [value] });

export function mergeOutcomes(outcomes: Outcome[], width: number): Outcome[] {
  if (outcomes.length < 2) return outcomes;
  return [false, true].flatMap((throws) => {
    const threads = outcomes.filter((outcome) => !!outcome.throws === throws).map(asThread);
    return merge(threads, ONE_REGISTER, width).map(({ path, registers }) => ({ path, value: registers[0]!, throws }));
  });
}
