import { isCertain, type Kripke, labelAt } from '../convert/kripke.js';
import { PathTree } from '../explore/path-tree.js';
import { allStates, noStates, type StateSet, statesWhere } from '../explore/state-set.js';
import type { Bounds } from './bounds.js';

/**
 * `mx(p)` at the nodes of `kripke`: some reachable metastate with the same control state has p. `p` is given on the
 * nodes of `metastates`. With `robust`, a metastate counts for sure only if no unknown stands in the way to it.
 */
export function someMetastate(kripke: Kripke, metastates: Kripke, p: Bounds, robust: boolean): Bounds {
  const { of, count } = kripke.space.controlStates();
  const spread = (nodes: StateSet, counts: (node: number) => boolean): StateSet => {
    const found = noStates(count);
    nodes.forEach((isIn, node) => {
      if (isIn && labelAt(metastates, node).phase === 'state' && counts(node)) found[of[metastates.stateOf(node)]!] = 1;
    });
    return statesWhere(kripke.graph.size, (node) => found[of[kripke.stateOf(node)]!]);
  };
  const certainStarts = metastates.starts.filter(({ step }) => !step.doubt).map(({ node }) => node);
  const certain = robust && new PathTree(metastates.graph, certainStarts, (edge) => isCertain(metastates, edge));
  const sure = spread(p.sure, (node) => !certain || certain.reaches(node));
  if (!kripke.space.isComplete) return { sure, possible: allStates(kripke.graph.size) };
  return { sure, possible: !robust && p.sure === p.possible ? sure : spread(p.possible, () => true) };
}
