import type { Graph } from '../explore/graph.js';
import { intersection, type StateSet, union } from '../explore/state-set.js';
import { type Constraint, existsGlobally } from './fair-cycles.js';
import { existsNext, existsUntil } from './reach.js';

/** The three questions that CTL reduces to. One side of a formula's bounds is computed with one of these. */
export interface PathOperators {
  next(goal: StateSet): StateSet;
  until(hold: StateSet, goal: StateSet): StateSet;
  /** Along a path that meets every constraint. */
  globally(hold: StateSet, constraints: readonly Constraint[]): StateSet;
}

/** The paths of the graph as it stands. */
export function knownPaths(graph: Graph): PathOperators {
  return {
    next: (goal) => existsNext(graph, goal),
    until: (hold, goal) => existsUntil(graph, hold, goal),
    globally: (hold, constraints) => existsGlobally(graph, hold, constraints),
  };
}

/** Those paths and any that might exist: from an open node, anything can follow. */
export function conceivablePaths(graph: Graph, open: StateSet): PathOperators {
  const until: PathOperators['until'] = (hold, goal) => existsUntil(graph, hold, union(goal, intersection(hold, open)));
  return {
    next: (goal) => union(existsNext(graph, goal), open),
    until,
    globally: (hold, constraints) => until(hold, existsGlobally(graph, hold, constraints)),
  };
}
