import type { Step } from '../../automaton/step.js';
import { stronglyConnected } from '../../check/components.js';
import { PathTree } from '../../explore/path-tree.js';
import { allStates } from '../../explore/state-set.js';
import type { Start, StateSpace } from '../../explore/state-space.js';

/** One more scenario is as bad as this many more steps. */
const COST_OF_A_SCENARIO = 4;
/** How much longer a scenario may be than the shortest way to where it ends. */
const LONGEST_DETOUR = 20;
/** How many states are looked at for a way to go on. What lies further is reached from the start. */
const STATES_NEARBY = 5000;

/** A run from a start. */
export interface Tour {
  space: StateSpace;
  start: Start;
  edges: number[];
}

/** For each state, the most times that a run from it can pass a point of no return. */
function heightsIn({ graph, size }: StateSpace, usable: (edge: number) => boolean): Int32Array {
  const { of, count } = stronglyConnected(graph, allStates(size), usable);
  const heights = new Int32Array(count);
  const sinksFirst = Int32Array.from(of.keys()).sort((a, b) => of[a]! - of[b]!);
  for (const state of sinksFirst) {
    for (const edge of graph.edgesFrom(state).filter(usable)) {
      const [own, next] = [of[state]!, of[graph.targets[edge]!]!];
      if (next !== own) heights[own] = Math.max(heights[own]!, heights[next]! + 1);
    }
  }
  return of.map((component) => heights[component]!);
}

/**
 * Runs, made of allowed steps, that fire every transition that such a run can fire and that is not in `fired`, to which
 * they are added. The least such set is NP-hard to find, so this is greedy: a run goes on to the next new transition
 * while that is cheaper than starting again, and passes a point of no return as late as it can.
 */
export function toursIn(space: StateSpace, allows: (step: Step) => boolean, fired: Set<string>): Tour[] {
  const { graph } = space;
  const usable = (edge: number) => allows(space.step(edge));
  const isNew = (step: Step) => allows(step) && step.transitions.some(({ id }) => !fired.has(id));
  if (!space.parts.steps.some(isNew)) return [];

  const starts = space.parts.starts.filter(({ step }) => allows(step));
  const fromStart = new PathTree(
    graph,
    starts.map(({ node }) => node),
    usable,
  );
  const heights = heightsIn(space, usable);
  const nearestFirst: number[] = [];
  const depths = new Int32Array(space.size).fill(space.size);
  for (const { node } of starts) depths[node] = 0;
  fromStart.nearest((state) => {
    nearestFirst.push(state);
    for (const edge of graph.edgesFrom(state).filter(usable)) {
      const target = graph.targets[edge]!;
      depths[target] = Math.min(depths[target]!, depths[state]! + 1);
    }
  });

  /** The best way on from a state that a run has reached in `length` steps. It ends with a new transition. */
  function legFrom(end: number, length: number): number[] | undefined {
    const legs = new Map<number, number[]>([[end, []]]);
    let best: { edges: number[]; height: number } | undefined;
    for (const [state, leg] of legs) {
      if (length + leg.length - depths[state]! > LONGEST_DETOUR) continue;
      for (const edge of graph.edgesFrom(state).filter(usable)) {
        const target = graph.targets[edge]!;
        const isWorthIt = isNew(space.step(edge)) && leg.length <= depths[state]! + COST_OF_A_SCENARIO;
        if (isWorthIt && heights[target]! > (best?.height ?? -1))
          best = { edges: [...leg, edge], height: heights[target]! };
        if (best?.height === heights[end]) return best?.edges;
        if (!legs.has(target) && legs.size < STATES_NEARBY) legs.set(target, [...leg, edge]);
      }
    }
    return best?.edges;
  }

  function tourThrough(start: Start, firstEdges: readonly number[]): Tour {
    const edges: number[] = [];
    const note = ({ transitions }: Step) => {
      for (const { id } of transitions) fired.add(id);
    };
    note(start.step);
    for (let leg: readonly number[] | undefined = firstEdges; leg; ) {
      for (const edge of leg) {
        edges.push(edge);
        note(space.step(edge));
      }
      leg = legFrom(edges.length ? graph.targets[edges.at(-1)!]! : start.node, edges.length);
    }
    return { space, start, edges };
  }

  const tours: Tour[] = [];
  for (const start of starts) if (isNew(start.step)) tours.push(tourThrough(start, []));
  const hasNewExit = (state: number) => graph.edgesFrom(state).some((edge) => isNew(space.step(edge)));
  for (const state of nearestFirst) {
    while (hasNewExit(state)) {
      const path = fromStart.pathTo(state)!;
      tours.push(tourThrough(starts.find(({ node }) => node === path.start)!, path.edges));
    }
  }
  return tours;
}
