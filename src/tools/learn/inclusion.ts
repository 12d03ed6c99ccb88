// Whether every run from some nodes is also a run from others, by the subset construction.

import { formatCount } from '../../automaton/words.js';
import type { Budget } from '../../explore/budget.js';
import { keepWithin } from '../../explore/stopped.js';
import { type Arena, labelClasses } from './structure.js';

const MOST_VISITS = 200_000;

interface Visit {
  node: number;
  /** Where a good model can be after the same labels. */
  matches: number[];
  before: Visit | undefined;
}

function pathTo(last: Visit): number[] {
  const nodes: number[] = [];
  for (let visit: Visit | undefined = last; visit; visit = visit.before) nodes.push(visit.node);
  return nodes.reverse();
}

/**
 * The shortest paths from `starts` that no path from a good node matches, up to `most` of them. Undefined if there were
 * too many cases to tell. With `fairly`, a matching edge must also meet the fairness constraints that the other meets.
 */
export function unmatchedPaths(
  arena: Arena,
  starts: readonly number[],
  most: number,
  fairly: boolean,
  budget: Budget,
): number[][] | undefined {
  const { graph, met } = arena;
  const { classOf: labelOf } = labelClasses(arena);
  const found: number[][] = [];
  const seen = new Set<string>();
  const queue: Visit[] = [];
  const visit = (node: number, candidates: readonly number[], before?: Visit) => {
    const matches = [...new Set(candidates.filter((each) => labelOf[each] === labelOf[node]))].sort((a, b) => a - b);
    const key = `${node} ${matches}`;
    if (matches.includes(node) || seen.has(key)) return;
    seen.add(key);
    if (matches.length > 0) queue.push({ node, matches, before });
    else if (found.length < most) found.push(pathTo({ node, matches, before }));
  };

  for (const start of starts) visit(start, arena.good);
  for (const current of queue) {
    if (found.length === most) break;
    if (seen.size > MOST_VISITS) return found.length ? found : undefined;
    keepWithin(budget, () => `comparing runs: ${formatCount(seen.size)} cases`);
    const answers = current.matches.flatMap((node) => graph.edgesFrom(node));
    for (const edge of graph.edgesFrom(current.node)) {
      const asFair = answers.filter((answer) => !fairly || met.every((meets) => meets[answer]! >= meets[edge]!));
      visit(
        graph.targets[edge]!,
        asFair.map((answer) => graph.targets[answer]!),
        current,
      );
    }
  }
  return found;
}
