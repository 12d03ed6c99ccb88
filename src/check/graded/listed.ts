import type { Budget } from '../../explore/budget.js';
import type { EdgeFilter } from '../../explore/path-tree.js';
import type { StateSet } from '../../explore/state-set.js';
import type { RunArena } from '../arena.js';
import { countPaths, liveNodes } from './count.js';
import type { listedTransitions } from './sharing.js';

const MOST_LISTED = 12;
const MOST_CELLS = 2 ** 26;

/**
 * For each node, the most distinct paths that succeed from it with no listed transition on two of them, or why that
 * could not be found, as a clause. Paths that part at a node divide the listed transitions between its edges, so the
 * counts are a least fixpoint over the subsets of the list: exponential in the list alone.
 */
export function countSharingNoListed(
  arena: RunArena,
  usable: EdgeFilter,
  listed: ReturnType<typeof listedTransitions>,
  budget: Budget,
): Float64Array | string {
  const { graph } = arena;
  const subsets = 2 ** listed.count;
  if (listed.count > MOST_LISTED) return `more than ${MOST_LISTED} transitions are listed`;
  if (subsets * graph.size > MOST_CELLS) return 'the model is too large for so many listed transitions';
  const needs = graph.targets.map((_, edge) => listed.on(edge).reduce((set, number) => set | (1 << number), 0));
  const allowing = (set: number) => (edge: number) => usable(edge) && (needs[edge]! & ~set) === 0;

  const live: StateSet[] = [];
  for (let set = 0; set < subsets; set++) {
    const stopped = budget.stop();
    if (stopped) return stopped;
    live.push(liveNodes(arena, allowing(set)));
  }
  const unlisted = countPaths(arena, allowing(0));
  const counts = live.map((nodes) => unlisted.map((count, node) => Math.max(count, nodes[node]!)));

  function improves(node: number): boolean {
    const best = new Float64Array(subsets);
    for (const edge of graph.edgesFrom(node).filter(usable)) {
      const target = graph.targets[edge]!;
      const along = (set: number) =>
        needs[edge] === 0 ? counts[set]![target]! : Number(allowing(set)(edge)) * live[set]![target]!;
      const gains = best.map((_, set) => along(set));
      for (let set = subsets - 1; set >= 0; set--) {
        let most = best[set]! + gains[0]!;
        for (let part = set; part > 0; part = (part - 1) & set) most = Math.max(most, best[set ^ part]! + gains[part]!);
        best[set] = most;
      }
    }
    const better = [...best.keys()].filter((set) => best[set]! > counts[set]![node]!);
    for (const set of better) counts[set]![node] = best[set]!;
    return better.length > 0;
  }

  const { offsets, targets: sources } = graph.reversed();
  const waiting = new Set<number>();
  for (let node = graph.size - 1; node >= 0; node--) if (live.at(-1)![node]) waiting.add(node);
  for (const node of waiting) {
    waiting.delete(node);
    const stopped = budget.stop();
    if (stopped) return stopped;
    if (improves(node)) for (const source of sources.subarray(offsets[node], offsets[node + 1])) waiting.add(source);
  }
  return counts.at(-1)!;
}
