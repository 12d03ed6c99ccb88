import type { Model } from '../automaton/model.js';
import type { NoStructure } from '../automaton/structure.js';
import { isExact } from '../check/bounds.js';
import type { Checker } from '../check/checker.js';
import type { Property } from '../check/property.js';
import { labelAt, stepAt } from '../convert/kripke.js';
import type { Budget } from '../explore/budget.js';
import { findingsOf } from '../findings/report.js';
import { atomsOf, type Formula } from '../logic/formula.js';
import type { Checked } from './explicit/engine.js';
import { type Exploration, exploreModel, unknownsOf } from './explicit/exploration.js';
import { judge } from './explicit/judge.js';
import { unsupported } from './refusals.js';
import { exploredReport } from './report.js';
import { mindingCrashes, type Ruling, reportOn } from './ruling.js';
import type { Settings } from './settings.js';
import { ListedSystem } from './structural/listed.js';
import { isTrueAfter } from './structural/moves.js';
import type { RunReader } from './structural/narrate.js';

/** One property of a model that has been explored, ready for an engine. */
export interface Listed {
  system: ListedSystem;
  runReader: RunReader;
  /** The explicit engine, which alone knows how the unknowns of such a model are tied together. */
  checker: Checker;
}

const LEFT_TO_EXPLICIT =
  'The explicit engine decided this, since the graph is incomplete or it reads memory that is unknown.';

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
  { checker, space, exactPart }: Exploration,
  formulas: readonly Formula[],
  budget: Budget,
): Listed | undefined {
  if (!space.isComplete || exactPart) return undefined;
  const atoms = [...formulas, ...checker.options.fairness.constraints].flatMap(atomsOf);
  const labelling = checker.labellingOfAll(atoms);
  if (!atoms.every((atom) => isExact(labelling.bounds(atom)))) return undefined;
  const system = ListedSystem.of(labelling, budget);
  return { system, runReader: runReaderOf(system), checker };
}

/** Explores a model that has no structure, and gives each property to an engine on the graph. */
export function checkListed(
  model: Model,
  settings: Settings,
  budget: Budget,
  why: NoStructure,
  rule: (listed: Listed, formula: Formula, property: Property) => Ruling,
): Checked {
  const exploration = exploreModel(model, settings, budget);
  if (exploration.space.automaton.refutes) throw unsupported(settings, 'four-valued models');
  const properties = settings.properties.map((property) => {
    const listed = listedFor(exploration, [property.formula], exploration.checker.options.budget);
    if (listed) {
      return reportOn(property, settings, (formula) =>
        mindingCrashes(rule(listed, formula, property), listed.checker.names, formula, () => unknownsOf(exploration)),
      );
    }
    const judged = judge(exploration, property, settings);
    return { ...judged, notes: [...judged.notes, LEFT_TO_EXPLICIT] };
  });
  return exploredReport(model, settings, exploration, {
    notice: `The ${settings.engine} engine started from the explored graph, and so can take no more states than the explicit one, because ${why.message}.`,
    findings: findingsOf(exploration, settings),
    properties,
  });
}
