import type { Node } from 'ts-morph';
import type { InputValues } from '../../../src/automaton/step.js';
import { Choices } from '../run/choices.js';
import { Run } from '../run/run.js';
import { Limit, Merged } from '../run/signals.js';
import type { World } from '../run/world.js';

/**
 * When there are too many paths, they are gone through again with fewer conditions named, and at last
 * with less data kept, so that more of them merge.
 * Paths through loops are long and mostly alike, so those are given up sooner.
 */
const ATTEMPTS = [
  { mostNamed: Number.POSITIVE_INFINITY, mostPaths: 4096, withLoops: 250 },
  { mostNamed: 3, mostPaths: 1000, withLoops: 250 },
  { mostNamed: 0, mostPaths: 10_000, withLoops: 10_000 },
  { mostNamed: 0, mostPaths: 2000, withLoops: 1000, forgets: true },
];
const MOST_STATEMENTS = 100_000;
/** An attempt that has failed in another state is given only this many paths. */
export const FEW_PATHS = 16;

export interface Paths<End> {
  ends: End[];
  /** The states that were entered by paths which then merged with others. */
  passed?: ReadonlySet<string>;
  /** Set if some paths were not followed to their ends. */
  limit: Limit | undefined;
}

/** What the search has cost so far for one cause. */
export class Effort {
  failedAttempts = 0;
  paths = 0;
  statements = 0;

  /** From now on only the last attempt gets its full budget. */
  hurry(): this {
    this.failedAttempts = Math.max(this.failedAttempts, ATTEMPTS.length - 1);
    return this;
  }
}

/** Runs `work` once for every way in which the unknowns may turn out. */
export function everyPath<End>(world: World, node: Node, work: (run: Run) => End, effort: Effort): Paths<End> {
  const passed = new Set<string>();
  let ends: End[] = [];
  let hasLooped = false;
  for (const [attempt, { mostNamed, mostPaths, withLoops, forgets }] of ATTEMPTS.entries()) {
    // The middle attempts seldom succeed in the few paths that they would get.
    if (attempt > 0 && attempt < Math.min(effort.failedAttempts, ATTEMPTS.length - 1)) continue;
    const choices = new Choices(mostNamed, forgets);
    const budget = () => (attempt < effort.failedAttempts ? FEW_PATHS : choices.hasLooped ? withLoops : mostPaths);
    let limit: Limit | undefined;
    ends = [];
    for (let count = 0; count < budget() && choices.statements < MOST_STATEMENTS; count++, effort.paths++) {
      const run = new Run(world, choices);
      const before = choices.statements;
      try {
        ends.push(work(run));
      } catch (signal) {
        if (signal instanceof RangeError) limit ??= new Limit(node, 'is nested too deeply');
        else if (signal instanceof Limit) limit ??= signal;
        else if (signal instanceof Merged) for (const name of run.visits) passed.add(name);
        else throw signal;
      }
      effort.statements += choices.statements - before;
      if (!choices.advance())
        return { ends, passed, limit: limit ?? (ends.length ? undefined : new Limit(node, 'never ends')) };
    }
    effort.failedAttempts = Math.max(effort.failedAttempts, attempt + 1);
    hasLooped ||= choices.hasLooped;
  }
  if (hasLooped && !world.cutsLoops) {
    world.cutsLoops = true;
    effort.failedAttempts = 0;
    return everyPath(world, node, work, effort);
  }
  return { ends, passed, limit: new Limit(node, 'has too many paths through one step') };
}

type Literals = readonly (readonly [string, boolean])[];

/** The conditions of some paths, in the order of the search, with each test left out that made no difference. */
export function disjunction(paths: readonly Literals[]): InputValues[] {
  const terms: Literals[] = [];
  const sharedLength = (a: Literals, b: Literals) => {
    const at = a.findIndex(([name, value], i) => b[i]?.[0] !== name || b[i][1] !== value);
    return at < 0 ? a.length : at;
  };
  for (const path of paths) {
    let term = path;
    for (;;) {
      const differs = (other: Literals) =>
        other.flatMap(([name, value], i) => (name !== term[i]?.[0] ? [i, i] : value !== term[i][1] ? i : []));
      const twin = terms.findIndex((other) => other.length === term.length && differs(other).length === 1);
      if (twin < 0) break;
      term = term.toSpliced(differs(terms.splice(twin, 1)[0]!)[0]!, 1);
    }
    if (!terms.some((other) => sharedLength(other, term) === other.length)) terms.push(term);
  }
  return terms.map((term) => Object.fromEntries(term));
}
