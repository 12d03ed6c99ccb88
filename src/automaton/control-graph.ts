import type * as Graphlib from '@dagrejs/graphlib';
import type { Chart } from './chart.js';
import { KripkitError } from './errors.js';
import { lazyPackage } from './lazy.js';

const graphlib = lazyPackage<typeof Graphlib>('@dagrejs/graphlib');

/**
 * The chart as a compound multigraph: a node for each state, and an edge for each target of each transition.
 * One with no target is a loop, and one on the root leaves from every top-level state.
 */
export function controlGraph({ states, transitions }: Chart): Graphlib.Graph {
  const graph = new (graphlib().Graph)({ directed: true, multigraph: true, compound: true });
  for (const { name, parent, kind, initial, final, entry } of states) {
    // graphlib keeps its nodes in plain objects, and builds the keys of edges with these two characters.
    if (name === '__proto__' || name.includes('\0') || name.includes('\x01')) {
      throw new KripkitError('unsupported', `graphlib cannot hold a node called ${JSON.stringify(name)}.`);
    }
    graph.setNode(name, { kind, initial, final, entry: [...entry] });
    if (parent) graph.setParent(name, parent);
  }
  const topLevel = states.filter(({ parent }) => !parent).map(({ name }) => name);
  for (const { id, from, to, event, label, guard, actions } of transitions) {
    for (const source of from === '' ? topLevel : [from]) {
      for (const target of to.length > 0 ? to : [source]) {
        const edge = { event, ...(label && { label }), ...(guard && { guard }), actions: [...actions] };
        graph.setEdge(source, target, edge, id);
      }
    }
  }
  return graph;
}
