import type { Graph } from '../explore/graph.js';
import type { EdgeFilter } from '../explore/path-tree.js';
import type { StateSet } from '../explore/state-set.js';

export const NO_COMPONENT = -1;

export interface Components {
  /** Each node's component, or `NO_COMPONENT`. An edge never leads to a component with a higher number. */
  of: Int32Array;
  count: number;
}

/** The strongly connected components of the part of a graph inside `within` (Tarjan 1972, with an explicit stack). */
export function stronglyConnected(
  { size, offsets, targets }: Graph,
  within: StateSet,
  usable?: EdgeFilter,
): Components {
  const of = new Int32Array(size).fill(NO_COMPONENT);
  const order = new Int32Array(size);
  const lowest = new Int32Array(size);
  const nextEdge = offsets.slice(0, size);
  const [path, waiting] = [new Int32Array(size), new Int32Array(size)];
  let [depth, waitingCount, visited, count] = [0, 0, 0, 0];

  const enter = (node: number) => {
    order[node] = lowest[node] = ++visited;
    path[depth++] = waiting[waitingCount++] = node;
  };

  for (let root = 0; root < size; root++) {
    if (within[root] && !order[root]) enter(root);
    while (depth > 0) {
      const node = path[depth - 1]!;
      if (nextEdge[node]! < offsets[node + 1]!) {
        const edge = nextEdge[node]!++;
        const target = targets[edge]!;
        if (!within[target] || (usable && !usable(edge))) continue;
        if (!order[target]) enter(target);
        else if (of[target] === NO_COMPONENT) lowest[node] = Math.min(lowest[node]!, order[target]!);
        continue;
      }
      depth--;
      if (lowest[node] === order[node]) {
        while (of[node] === NO_COMPONENT) of[waiting[--waitingCount]!] = count;
        count++;
      } else {
        const parent = path[depth - 1]!;
        lowest[parent] = Math.min(lowest[parent]!, lowest[node]!);
      }
    }
  }
  return { of, count };
}
