import type { Labelling } from '../../check/labelling.js';
import type { Budget } from '../../explore/budget.js';
import type { Path } from '../../explore/path-tree.js';
import { isPropositional } from '../../logic/classify.js';
import { type Formula, not } from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { ListedSystem } from '../structural/listed.js';
import type { StructureRun } from '../structural/moves.js';
import { hasRunsAsCounterexamples } from './fragment.js';
import { searchBounded } from './search.js';
import type { NewSolver } from './solver.js';

function pathsOf(system: ListedSystem, { moves, branches }: StructureRun): Path[] {
  const edges = moves.slice(1).map((move, index) => system.edgeOf(moves[index]!, move));
  return [{ start: moves[0]!.state[0]!, edges }, ...branches.flatMap(({ run }) => pathsOf(system, run))];
}

/**
 * All the paths of one counterexample to a state formula, in a Kripke structure that has been explored in full.
 * Undefined if there is none within the bound or the budget, or if the search does not apply to the formula or its fairness.
 */
export function boundedCounterexample(
  newSolver: NewSolver,
  labelling: Labelling,
  formula: Formula,
  { bound, budget }: { bound: number; budget: Budget },
): Path[] | undefined {
  const { constraints } = labelling.options.fairness;
  if (labelling.kripke.open || !hasRunsAsCounterexamples(formula) || !constraints.every(isPropositional))
    return undefined;
  const system = ListedSystem.of(labelling, budget);
  const denial = exposeTop(not(formula));
  const found = searchBounded(system, denial.kind === 'E' ? denial.operand : denial, {
    newSolver,
    budget,
    bound,
    proves: false,
  });
  return found.kind === 'run' ? pathsOf(system, found.run) : undefined;
}
