import { KripkitError } from '../../automaton/errors.js';
import type { Model } from '../../automaton/model.js';
import { aboutFormula } from '../../check/property.js';
import { exploreModel } from '../../engines/explicit/exploration.js';
import { type Settings, type Subject, settingsFor } from '../../engines/settings.js';
import { Budget, type Controls, SILENT } from '../../explore/budget.js';
import { refuseRaces } from '../../explore/races.js';
import { Stopped } from '../../explore/stopped.js';
import { MOST_ATOMS, parseAtoms, patientChecker } from '../tool-options.js';
import { type Conditions, explainProperty } from './explain.js';
import { ownAtoms } from './own-atoms.js';
import { QuotientStructure } from './quotient.js';

export interface Explanation extends Conditions {
  name: string;
  file?: string;
  property: string;
  over: string[];
}

/** Explores a model for its properties and for some atoms. */
function explored(model: Model, settings: Settings, over: unknown, controls: Controls) {
  if (settings.scheme === 'reduced') {
    throw new KripkitError(
      'unsupported',
      'Under the scheme reduced an input can be both true and false, so no condition can be stated.',
      {
        hint: 'Use the scheme step.',
      },
    );
  }
  const atoms = parseAtoms(over);
  const budget = new Budget(settings, controls);
  const { checker } = exploreModel(model, { ...settings, properties: [...settings.properties, ...atoms] }, budget);
  refuseRaces(checker.space, model.name);
  return { atoms, formulas: atoms.map(({ formula }) => formula), budget, checker: patientChecker(checker, budget) };
}

function usable(atoms: string[]): string[] {
  if (atoms.length <= MOST_ATOMS) return atoms.length ? atoms : ['true'];
  throw new KripkitError('too-large', `The model has more than ${MOST_ATOMS} states and conditions.`, {
    hint: 'Name those that the answer may use, with --over.',
  });
}

export function explainModel(model: Model, settings: Settings, over: unknown, controls: Controls): Explanation {
  const [property, ...others] = settings.properties;
  if (!property || others.length) {
    throw new KripkitError(
      'bad-option',
      `One property is explained at a time, and there are ${settings.properties.length}.`,
      {
        hint: "Give one, as in -p 'AF done'.",
      },
    );
  }
  const own = () => ownAtoms(model, exploreModel(model, settings, new Budget(settings, controls)).space);
  const { atoms, formulas, budget, checker } = explored(
    model,
    settings,
    over === undefined ? usable(own()) : over,
    controls,
  );
  const conditions = aboutFormula(property, () =>
    explainProperty(checker, checker.prepare(property.formula), formulas, budget),
  );
  return {
    name: model.name,
    ...(model.file !== undefined && { file: model.file }),
    property: property.text,
    over: atoms.map(({ text }) => text),
    ...conditions,
    notes: [...(model.notices ?? []), ...conditions.notes],
  };
}

export function fromQuotient<T>(
  { over, subject }: { over: unknown; subject: Subject },
  use: (quotient: QuotientStructure) => T,
): T {
  const settings = { ...settingsFor(subject), properties: [], fairness: [], defaultFairness: false };
  const { formulas, budget, checker } = explored(subject.model, settings, over, SILENT);
  const unfinished = (why: string) => new KripkitError('too-large', `The quotient needs every state. ${why}`);
  if (!checker.space.isComplete) throw unfinished(checker.space.parts.cuts.join(' '));
  try {
    return use(new QuotientStructure(checker, formulas, budget));
  } catch (error) {
    throw error instanceof Stopped ? unfinished(`The work was cut short: ${error.message}.`) : error;
  }
}
