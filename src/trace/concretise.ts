import { VectorTable } from '../automaton/vector-table.js';
import { fairCycleThrough } from '../check/cycle.js';
import { fairCycles } from '../check/fair-cycles.js';
import type { Kripke } from '../convert/kripke.js';
import { NO_MENTIONS, stepScheme } from '../convert/step.js';
import { GraphBuilder } from '../explore/graph.js';
import { PathTree } from '../explore/path-tree.js';
import { allStates } from '../explore/state-set.js';
import { type GraphRun, nodeAfter } from './run.js';
import { type Trail, trailOf } from './scenario.js';

const MOST_PAIRS = 2_000_000;

/** A real run through the same control states as a run of the scheme `control`. Memory may rule out every one. */
export function concretise(control: Kripke, run: GraphRun): Trail | undefined {
  const { space } = control;
  const controlOf = space.controlStates().of;
  const pairs = new VectorTable(2);
  const pairOf = (state: number, position: number) => pairs.intern(Int32Array.of(state, position));
  const roots = space.parts.starts
    .filter(({ node }) => controlOf[node] === run.start)
    .map(({ node }) => pairOf(node, 0));

  const edges = new GraphBuilder();
  for (let pair = 0; pair < Math.min(pairs.size, MOST_PAIRS); pair++) {
    const position = pairs.word(pair, 1) + 1;
    if (position > run.edges.length) continue;
    for (const edge of space.graph.edgesFrom(pairs.word(pair, 0))) {
      const target = space.graph.targets[edge]!;
      if (controlOf[target] !== nodeAfter(control, run, position)) continue;
      edges.add(pair, pairOf(target, position === run.edges.length ? (run.loop ?? position) : position), edge);
    }
  }

  const { graph, payloads } = edges.build(pairs.size);
  const cycles = fairCycles(graph, allStates(graph.size), []);
  const tree = new PathTree(graph, roots);
  const end = tree.nearest((pair) =>
    run.loop === null ? pairs.word(pair, 1) === run.edges.length : cycles.nodes[pair],
  );
  if (end === undefined) return undefined;
  const prefix = tree.pathTo(end)!;
  const all = run.loop === null ? prefix.edges : prefix.edges.concat(fairCycleThrough(graph, cycles, end, []));
  return trailOf(stepScheme(space, NO_MENTIONS), {
    start: pairs.word(prefix.start, 0),
    edges: all.map((edge) => payloads[edge]!),
    loop: run.loop === null ? null : prefix.edges.length,
  });
}
