import type { Graph } from '../explore/graph.js';
import type { EdgeFilter } from '../explore/path-tree.js';
import { type StateSet, statesWhere } from '../explore/state-set.js';
import { NO_COMPONENT, stronglyConnected } from './components.js';
import { existsUntil } from './reach.js';

/** A fair run takes, infinitely often, an edge that meets each constraint. `node` is the edge's source. */
export type Constraint = (node: number, edge: number) => boolean;

export const ANY_EDGE: Constraint = () => true;

export interface FairCycles {
  /** The nodes that lie on a fair cycle. */
  nodes: StateSet;
  componentOf: Int32Array;
}

/** The cycles inside `within` that meet every constraint. A single node is a cycle only if it has a loop. */
export function fairCycles(
  graph: Graph,
  within: StateSet,
  constraints: readonly Constraint[],
  usable?: EdgeFilter,
): FairCycles {
  const { size, offsets, targets } = graph;
  const { of, count } = stronglyConnected(graph, within, usable);
  const required = constraints.length ? constraints : [ANY_EDGE];
  const metSoFar = new Int32Array(count);
  required.forEach((meets, index) => {
    for (let node = 0; node < size; node++) {
      const component = of[node]!;
      if (component === NO_COMPONENT) continue;
      for (let edge = offsets[node]!; edge < offsets[node + 1]! && metSoFar[component] === index; edge++) {
        if (of[targets[edge]!] === component && (!usable || usable(edge)) && meets(node, edge)) metSoFar[component]!++;
      }
    }
  });
  return {
    nodes: statesWhere(size, (node) => within[node] && metSoFar[of[node]!] === required.length),
    componentOf: of,
  };
}

/** States with a fair path that stays in `hold` for ever. */
export function existsGlobally(graph: Graph, hold: StateSet, constraints: readonly Constraint[]): StateSet {
  return existsUntil(graph, hold, fairCycles(graph, hold, constraints).nodes);
}
