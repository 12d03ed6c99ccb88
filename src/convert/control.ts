import { VectorTable } from '../automaton/vector-table.js';
import { allStates, noStates } from '../explore/state-set.js';
import { STUTTER, type StateSpace } from '../explore/state-space.js';
import { KripkeBuilder } from './builder.js';
import type { Kripke } from './kripke.js';

/** A node is a control state, and its arrows are the steps that some metastate takes (Sobolev's X-CTL). */
export function controlScheme(space: StateSpace): Kripke {
  const { of, count } = space.controlStates();
  const builder = new KripkeBuilder('control', space);
  const arrows = new VectorTable(3);
  const arrow = new Int32Array(3);
  const moves = noStates(count);
  const { offsets, targets } = space.graph;

  for (let state = 0, nodes = 0; state < space.size; state++) {
    const from = of[state]!;
    if (from === nodes) nodes = builder.node(state) + 1;
    for (let edge = offsets[state]!; edge < offsets[state + 1]!; edge++) {
      if (space.step(edge) === STUTTER) continue;
      moves[from] = 1;
      arrow.set([from, of[targets[edge]!]!, space.parts.stepOfEdge[edge]!]);
      const known = arrows.size;
      if (arrows.intern(arrow) === known) builder.edge(from, arrow[1]!, space.step(edge));
    }
  }
  for (let node = 0; node < count && space.isComplete; node++) if (!moves[node]) builder.edge(node, node, STUTTER);

  const kripke = builder.build(space.parts.starts.map(({ node, step }) => ({ node: of[node]!, step })));
  // An unexplored metastate could belong to any control state, and give it another arrow.
  return { ...kripke, open: space.isComplete ? undefined : allStates(count) };
}
