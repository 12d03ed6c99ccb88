import { IntList } from '../automaton/int-list.js';
import { once } from '../automaton/lazy.js';
import type { Graph } from '../explore/graph.js';
import type { EdgeFilter, Path } from '../explore/path-tree.js';
import { isEmpty, type StateSet } from '../explore/state-set.js';
import { fairCycleThrough } from './cycle.js';
import type { Cycles } from './ltl/strong-fairness.js';

/** A graph in which a path succeeds by reaching one of `ends`, or by going round one of `cycles` for ever. */
export interface RunArena {
  graph: Graph;
  ends: StateSet;
  cycles(usable?: EdgeFilter): Cycles;
  /** Whether the edges from a node begin a step of the automaton. The others add nothing to a path's length. */
  beginsStep(node: number): boolean;
}

/** A finite path, or a ρ: a prefix and then a cycle. */
export interface GraphRun extends Path {
  /** The index of the first edge that repeats. */
  loop: number | null;
}

const UNREACHED = -1;
/** Added to the length of a path that needs a cycle, since any finite one is easier to read. */
const LOOPING = 2 ** 32;

/** The shortest way to succeed from each node of an arena, on edges that are `usable`. */
export class ShortestRuns {
  private readonly toEnd = once(() => this.distancesTo(this.arena.ends));
  private readonly cycles = once(() => this.arena.cycles(this.usable));
  private readonly toCycle = once(() => this.distancesTo(this.cycles().nodes));

  constructor(
    private readonly arena: RunArena,
    private readonly usable?: EdgeFilter,
  ) {}

  /** Orders nodes by how soon they succeed: in steps to an end, or else to a cycle. Infinite if they cannot. */
  distance(node: number): number {
    if (this.toEnd()[node] !== UNREACHED) return this.toEnd()[node]!;
    return this.toCycle()[node] === UNREACHED ? Number.POSITIVE_INFINITY : LOOPING + this.toCycle()[node]!;
  }

  /** Whether a node that can reach no end needs no step to reach a cycle. */
  isOnCycle(node: number): boolean {
    return this.distance(node) === LOOPING;
  }

  /** `start` must be able to succeed. */
  from(start: number): GraphRun {
    const { arena, usable } = this;
    const { graph } = arena;
    const canEnd = this.toEnd()[start] !== UNREACHED;
    const [goals, distances] = canEnd ? [arena.ends, this.toEnd()] : [this.cycles().nodes, this.toCycle()];
    const edges: number[] = [];
    let node = start;
    while (!goals[node]) {
      const left = distances[node]! - Number(arena.beginsStep(node));
      let edge = graph.offsets[node]!;
      while (distances[graph.targets[edge]!] !== left || (usable && !usable(edge))) edge++;
      edges.push(edge);
      node = graph.targets[edge]!;
    }
    if (canEnd) return { start, edges, loop: null };
    const cycle = fairCycleThrough(graph, this.cycles(), node, this.cycles().constraints, usable);
    return { start, edges: edges.concat(cycle), loop: edges.length };
  }

  /** A backward breadth-first search, in which the nodes that cost nothing go first. */
  private distancesTo(goals: StateSet): Int32Array {
    const { arena, usable } = this;
    const distances = new Int32Array(arena.graph.size).fill(UNREACHED);
    if (isEmpty(goals)) return distances;
    const { offsets, targets: sources } = arena.graph.reversed();
    const edgeAt = usable && arena.graph.incoming().order;
    let [now, later] = [new IntList(), new IntList()];
    for (let node = goals.indexOf(1); node >= 0; node = goals.indexOf(1, node + 1)) {
      distances[node] = 0;
      now.push(node);
    }
    for (; now.length > 0; [now, later] = [later, now]) {
      for (let i = 0; i < now.length; i++) {
        const node = now.items[i]!;
        for (let slot = offsets[node]!; slot < offsets[node + 1]!; slot++) {
          const source = sources[slot]!;
          if (distances[source] !== UNREACHED || (edgeAt && !usable(edgeAt[slot]!))) continue;
          const costs = arena.beginsStep(source);
          distances[source] = distances[node]! + Number(costs);
          (costs ? later : now).push(source);
        }
      }
      now.length = 0;
    }
    return distances;
  }
}
