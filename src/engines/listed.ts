import type { Model } from '../automaton/model.js';
import type { NoStructure } from '../automaton/structure.js';
import { isExact } from '../check/bounds.js';
import type { Checker } from '../check/checker.js';
import type { Property } from '../check/property.js';
import { labelAt, stepAt } from '../convert/kripke.js';
import type { Budget } from '../explore/budget.js';
import { hasRaces } from '../explore/races.js';
import { atomsOf, type Formula } from '../logic/formula.js';
import { type Answer, undecided } from './answer.js';
import type { Analysis } from './engine.js';
import { withCaveats } from './explicit/caveats.js';
import { type Exploration, exploreModel, unknownsOf } from './explicit/exploration.js';
import { explicitAnswer } from './explicit/oracle.js';
import { unsupported } from './refusals.js';
import type { Settings } from './settings.js';
import type { RunReader } from './structural/evidence.js';
import { ListedSystem } from './structural/listed.js';
import { isTrueAfter } from './structural/moves.js';
import type { EngineInput } from './structure.js';
import { exploredSummary, withNotices } from './summary.js';

/** One property of a model that has been explored, ready for an engine. */
export interface ListedModel extends EngineInput {
  system: ListedSystem;
  checker: Checker;
}

const LEFT_TO_EXPLICIT =
  'The explicit engine decided this, since the graph is incomplete, its timers have too many cases, or it reads memory that is unknown.';

function runReaderOf(system: ListedSystem): RunReader {
  const { kripke } = system.labelling;
  return {
    reader: kripke.space.automaton,
    moveOf(taken, before) {
      const node = taken.state[0]!;
      const state = kripke.space.state(kripke.stateOf(node));
      if (!before) return { step: taken.step, state };
      return { step: stepAt(kripke, system.edgeOf(before, taken))!, state, inputs: labelAt(kripke, node).inputs };
    },
    isAtomTrue: (atom, taken) => isTrueAfter(system, atom, taken),
  };
}

/** The graph as a system, if it says for certain everything that the formulas ask. */
export function listedFor(
  exploration: Exploration,
  formulas: readonly Formula[],
  budget: Budget,
): ListedModel | undefined {
  const { checker, space, exactPart } = exploration;
  if (!space.isComplete || exactPart || hasRaces(space)) return undefined;
  const atoms = [...formulas, ...checker.options.fairness.constraints].flatMap(atomsOf);
  const labelling = checker.labellingOfAll(atoms);
  if (!atoms.every((atom) => isExact(labelling.bounds(atom)))) return undefined;
  const system = ListedSystem.of(labelling, budget);
  return { system, runReader: runReaderOf(system), checker, unknowns: () => unknownsOf(exploration) };
}

/** Explores a model that has no structure, and gives each property to an engine on the graph. */
export function analyseListed(
  model: Model,
  settings: Settings,
  budget: Budget,
  why: NoStructure,
  answer: (listed: ListedModel, formula: Formula, property: Property) => Answer,
): Analysis {
  const exploration = exploreModel(model, settings, budget);
  if (exploration.space.automaton.refutes) throw unsupported(settings, 'four-valued models');
  return {
    answer(formula, property) {
      const listed = listedFor(exploration, [formula], exploration.checker.options.budget);
      if (listed) return withCaveats(answer(listed, formula, property), exploration, formula, settings);
      const own = explicitAnswer(exploration, formula, settings);
      if (own.verdict === 'undecided') return undecided(...own.notes, LEFT_TO_EXPLICIT);
      return withCaveats({ ...own, notes: () => [LEFT_TO_EXPLICIT] }, exploration, formula, settings);
    },
    summary: () =>
      withNotices(
        exploredSummary(exploration, settings),
        `The ${settings.engine} engine started from the explored graph, and so can take no more states than the explicit one, because ${why.message}.`,
      ),
  };
}
