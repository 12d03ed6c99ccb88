// The two searches of the CES algorithm (Clarke, Emerson and Sistla 1986) that need no cycles. Both take linear time.
import type { Graph } from '../explore/graph.js';
import { isEmpty, noStates, type StateSet } from '../explore/state-set.js';

/** States with a successor in `goal`. */
export function existsNext({ size, offsets, targets }: Graph, goal: StateSet): StateSet {
  const result = noStates(size);
  for (let node = 0; node < size; node++) {
    for (let edge = offsets[node]!; edge < offsets[node + 1]! && !result[node]; edge++)
      result[node] = goal[targets[edge]!]!;
  }
  return result;
}

/** States with a path that stays in `hold` until it reaches `goal`. */
export function existsUntil(graph: Graph, hold: StateSet, goal: StateSet): StateSet {
  // An invariant that holds ends here, and never pays for the reversed graph.
  if (isEmpty(goal)) return goal;
  const { offsets, targets: predecessors } = graph.reversed();
  const result = goal.slice();
  const queue = new Int32Array(graph.size);
  let queued = 0;
  for (let node = 0; node < graph.size; node++) if (goal[node]) queue[queued++] = node;
  for (let next = 0; next < queued; next++) {
    const node = queue[next]!;
    for (let edge = offsets[node]!; edge < offsets[node + 1]!; edge++) {
      const predecessor = predecessors[edge]!;
      if (result[predecessor] || !hold[predecessor]) continue;
      result[predecessor] = 1;
      queue[queued++] = predecessor;
    }
  }
  return result;
}
