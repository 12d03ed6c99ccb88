import { IntList } from '../automaton/int-list.js';
import { cached } from '../automaton/lazy.js';
import type { Step } from '../automaton/step.js';
import type { Graph } from '../explore/graph.js';
import { STALL } from '../explore/state-space.js';

export const NO_CHOICE = -1;

/**
 * Edges in groups, such that at least one edge of each group is real however the unknowns turn out
 * (must hyper-transitions: Shoham and Grumberg 2004). A certain edge is a group by itself.
 */
export interface EdgeGroups {
  /** Each edge's group, or `NO_CHOICE` if its event may fire nothing. */
  ofEdge: Int32Array;
  sources: Int32Array;
  sizes: Int32Array;
}

export function groupChoices(graph: Graph, stepOf: (edge: number) => Step | undefined): EdgeGroups {
  const ofEdge = new Int32Array(graph.targets.length).fill(NO_CHOICE);
  const [sources, sizes] = [new IntList(), new IntList()];
  const byTrigger = new Map<string, number>();
  for (let node = 0; node < graph.size; node++) {
    const newGroup = () => {
      sources.push(node);
      sizes.push(0);
      return sizes.length - 1;
    };
    const edges = graph.edgesFrom(node);
    // A node that may stall either does so or takes one of its other edges.
    const everything = edges.some((edge) => stepOf(edge) === STALL) ? newGroup() : undefined;
    byTrigger.clear();
    for (const edge of edges) {
      const doubt = stepOf(edge)?.doubt;
      if (everything === undefined && doubt && !doubt.exhaustive) continue;
      const group = everything ?? (doubt ? cached(byTrigger, doubt.trigger, newGroup) : newGroup());
      ofEdge[edge] = group;
      sizes.items[group]!++;
    }
  }
  return { ofEdge, sources: sources.view(), sizes: sizes.view() };
}
