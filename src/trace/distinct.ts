import { cached } from '../automaton/lazy.js';
import { type GraphRun, ShortestRuns } from '../check/arena.js';
import type { BuchiProduct } from '../check/ltl/product.js';
import type { EdgeFilter } from '../explore/path-tree.js';

/** The start of some runs of the Kripke structure, which no run that was given so far shares. */
interface RunPrefix {
  start: number;
  edges(): number[];
  /** Where the product may be after those edges. */
  pairs: readonly number[];
  steps: number;
  /** The length of its shortest run. */
  rank: number;
}

export interface RunSelection {
  /** Pairs of the product. */
  roots: readonly number[];
  /** Edges of the Kripke structure. */
  usable?: EdgeFilter | undefined;
  /** Edges on which nothing happens. A run is not told again for the sake of one. */
  isIdle: EdgeFilter;
  most: number;
}

/** A run of the product as a run of the Kripke structure. */
export function projected(product: BuchiProduct, { start, edges, loop }: GraphRun): GraphRun {
  return { start: product.nodeOf(start), edges: edges.map((edge) => product.baseEdge(edge)), loop };
}

function edgeAt({ edges, loop }: GraphRun, index: number): number {
  return edges[index < edges.length ? index : loop! + ((index - loop!) % (edges.length - loop!))]!;
}

/**
 * Runs of the Kripke structure that the product accepts, none the start of another, shortest first. Every run but
 * the first branches off an earlier one (Lawler 1972), and the distances are known, so nothing is searched again.
 */
export function* distinctRuns(
  product: BuchiProduct,
  { roots, usable, isIdle, most }: RunSelection,
): Generator<GraphRun> {
  const shortest = new ShortestRuns(product, usable && ((edge) => usable(product.baseEdge(edge))));
  const nearest = (pairs: readonly number[]) =>
    pairs.reduce((a, b) => (shortest.distance(b) < shortest.distance(a) ? b : a));
  const queue: RunPrefix[] = [];

  function offer(branch: Omit<RunPrefix, 'rank'>): boolean {
    const rank = branch.steps + shortest.distance(nearest(branch.pairs));
    const place = queue.findLastIndex((other) => other.rank <= rank) + 1;
    if (rank === Number.POSITIVE_INFINITY || place >= most) return false;
    queue.splice(place, 0, { ...branch, rank });
    queue.length = Math.min(queue.length, most);
    return true;
  }

  function successors(pairs: readonly number[]): Map<number, Set<number>> {
    const byEdge = new Map<number, Set<number>>();
    for (const pair of pairs) {
      for (const edge of product.graph.edgesFrom(pair)) {
        const base = product.baseEdge(edge, pair);
        if (!usable || usable(base)) cached(byEdge, base, () => new Set()).add(product.graph.targets[edge]!);
      }
    }
    return byEdge;
  }

  /** Round a cycle, it goes on for as long as a turn offers something new. */
  function branchOff(run: GraphRun, from: number, { pairs, steps }: RunPrefix): void {
    const turn = run.loop === null ? 0 : run.edges.length - run.loop;
    for (let at = from, end = run.edges.length; at < end && !pairs.some((pair) => product.ends[pair]); at++) {
      const onward = successors(pairs);
      const here = shortest.distance(nearest(pairs));
      steps += Number(product.beginsStep(pairs[0]!));
      for (const [edge, targets] of onward) {
        const there = nearest([...targets]);
        const isDetour = isIdle(edge) && shortest.distance(there) >= here && !shortest.isOnCycle(there);
        if (edge === edgeAt(run, at) || isDetour) continue;
        const edges = () => [...Array.from({ length: at }, (_, index) => edgeAt(run, index)), edge];
        if (offer({ start: run.start, edges, pairs: [...targets], steps })) end = Math.max(end, at + turn + 1);
      }
      pairs = [...onward.get(edgeAt(run, at))!];
    }
  }

  for (const root of roots) offer({ start: product.nodeOf(root), edges: () => [], pairs: [root], steps: 0 });
  for (let given = 1; queue.length > 0; given++) {
    const branch = queue.shift()!;
    const prefix = branch.edges();
    const rest = projected(product, shortest.from(nearest(branch.pairs)));
    const loop = rest.loop === null ? null : prefix.length + rest.loop;
    const run = { start: branch.start, edges: prefix.concat(rest.edges), loop };
    yield run;
    if (given === most) return;
    branchOff(run, prefix.length, branch);
  }
}
