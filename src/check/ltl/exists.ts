import { allStates, noStates, type StateSet, union } from '../../explore/state-set.js';
import type { Formula } from '../../logic/formula.js';
import { type Bounds, exactly, type Side } from '../bounds.js';
import { ForcedPaths } from '../forced-paths.js';
import type { LabellingScope, Labels } from '../labels.js';
import { existsUntil } from '../reach.js';
import { BuchiProduct, patternOf } from './product.js';

/** `E path` for any path formula: the nodes from which the product with its automaton has an accepted fair run. */
export function existsByAutomaton(labelling: Labels, path: Formula, scope: LabellingScope): Bounds {
  const { budget, cuts } = labelling.options;
  const roots = labelling.nodesIn(scope);
  const pattern = patternOf(path, true);

  const search = (side: Side): Bounds => {
    const choices = side === 'sure' ? labelling.choices : undefined;
    const wantsOneEnd = roots.length === 1 && !choices;
    // A game can be played only on plain Büchi conditions.
    const product = new BuchiProduct(labelling, choices ? patternOf(path, false) : pattern, {
      side,
      roots,
      wantsOneEnd,
      budget,
    });
    const { graph, ends, open, stopped } = product;
    if (stopped) cuts.add(`The search for a run that decides the formula was cut short: ${stopped}.`);
    const everywhere = allStates(graph.size);
    const accepted = choices
      ? new ForcedPaths(graph, product.choices(choices)).globally(everywhere, product.constraints())
      : existsUntil(graph, everywhere, union(ends, product.cycles().nodes));
    const atRoots = (pairs: StateSet): StateSet => {
      const nodes = noStates(labelling.kripke.graph.size);
      for (let i = 0; i < roots.length; i++) nodes[roots[i]!] = pairs[i]!;
      return nodes;
    };
    const sure = atRoots(accepted);
    return stopped
      ? { sure, possible: atRoots(existsUntil(graph, everywhere, union(accepted, open!))) }
      : exactly(sure);
  };

  const letters = [...pattern.buchi.closure.letters, ...pattern.pairs.flatMap((pair) => [pair.settles, pair.recurs])];
  const below = search('sure');
  if (labelling.sidesAgree(letters.map((letter) => labelling.bounds(letter)))) return below;
  return { sure: below.sure, possible: search('possible').possible };
}
