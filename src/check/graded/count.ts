import type { EdgeFilter } from '../../explore/path-tree.js';
import { type StateSet, statesWhere } from '../../explore/state-set.js';
import { type RunArena, ShortestRuns } from '../arena.js';
import { stronglyConnected } from '../components.js';

const NONE = -1;

/** The nodes from which some path succeeds. */
export function liveNodes(arena: RunArena, usable: EdgeFilter): StateSet {
  const shortest = new ShortestRuns(arena, usable);
  return statesWhere(arena.graph.size, (node) => Number.isFinite(shortest.distance(node)));
}

/**
 * For each node, the most paths that succeed from it and of which none is the start of another (Ferrante, Napoli and
 * Parente 2009), in linear time. A cycle with an exit gives infinitely many. Counts are exact up to 2^53.
 */
export function countPaths(arena: RunArena, usable: EdgeFilter): Float64Array {
  const { size, offsets, targets } = arena.graph;
  const live = liveNodes(arena, usable);
  const components = stronglyConnected(arena.graph, live, usable);
  const member = new Int32Array(components.count).fill(NONE);
  const nextMember = new Int32Array(size);
  for (let node = 0; node < size; node++) {
    if (!live[node]) continue;
    nextMember[node] = member[components.of[node]!]!;
    member[components.of[node]!] = node;
  }

  const counts = new Float64Array(size);
  for (let component = 0; component < components.count; component++) {
    let [inner, beyond, members] = [0, 0, 0];
    for (let node = member[component]!; node !== NONE; node = nextMember[node]!, members++) {
      for (let edge = offsets[node]!; edge < offsets[node + 1]!; edge++) {
        if (!usable(edge)) continue;
        if (components.of[targets[edge]!] === component) inner++;
        else beyond += counts[targets[edge]!]!;
      }
    }
    const forks = inner > members || (inner > 0 && beyond > 0);
    const count = forks ? Number.POSITIVE_INFINITY : Math.max(1, beyond);
    for (let node = member[component]!; node !== NONE; node = nextMember[node]!) counts[node] = count;
  }
  return counts;
}
