import { KripkitError } from '../../automaton/errors.js';
import type { Model } from '../../automaton/model.js';
import { aboutFormula, parseProperty } from '../../check/property.js';
import { exploreModel } from '../../engines/explicit/exploration.js';
import { type Options, optionsObject } from '../../engines/options.js';
import { DEFAULT_LIMITS, type Settings, settingsFor } from '../../engines/settings.js';
import { Budget, type Controls, SILENT } from '../../explore/budget.js';
import { Stopped } from '../../explore/stopped.js';
import { readNow } from '../../load/reading.js';
import { type Conditions, explainProperty } from '../../tools/explain/explain.js';
import { type Forgotten, forgetAtoms } from '../../tools/explain/forget.js';
import { type Quotient, QuotientStructure } from '../../tools/explain/quotient.js';
import { callersOf, type EntryFiles, given } from '../given.js';
import { parseAtoms, patientChecker } from './tool-options.js';

interface VocabularyOptions<M = unknown> extends Omit<Options<M>, 'properties'> {
  /** The atoms that the answer may use: `['paid', 'event(PAY)', 'context.tries < 2']`. */
  over: readonly string[];
}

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
  return { atoms, formulas: atoms.map(({ formula }) => formula), budget, checker: patientChecker(checker, budget) };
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
  const { atoms, formulas, budget, checker } = explored(model, settings, over, controls);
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

function read(model: unknown, options: unknown, entryFiles: EntryFiles) {
  const { over, ...rest } = optionsObject(options, "{ over: ['paid'] }");
  return { over, subject: readNow(given(model, rest, entryFiles)) };
}

/** When a property is guaranteed and when it is possible, in terms of some atoms, across the model's reachable states. */
export function explain<M extends object | string>(
  model: M,
  property: string,
  options: VocabularyOptions<M>,
): Explanation {
  const { over, subject } = read(model, options, callersOf(explain));
  if (typeof property !== 'string')
    throw new KripkitError('bad-option', 'The property must be a formula, as a string.');
  return explainModel(subject.model, settingsFor(subject, [{ text: property }]), over, SILENT);
}

function fromQuotient<T>({ over, subject }: ReturnType<typeof read>, use: (quotient: QuotientStructure) => T): T {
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

/** The smallest Kripke model that no formula over the atoms tells from this model: its bisimulation quotient. */
export function quotient<M extends object | string>(model: M, options: VocabularyOptions<M>): Quotient {
  return fromQuotient(read(model, options, callersOf(quotient)), (structure) => structure.toModel());
}

/** A CTL formula that holds in exactly the models that are bisimilar to this one over the atoms. */
export function characterise<M extends object | string>(model: M, options: VocabularyOptions<M>): string {
  return fromQuotient(read(model, options, callersOf(characterise)), (structure) => structure.characterise());
}

/** What a CTL formula still says once these atoms are forgotten, and whether the result is exact. */
export function forget(formula: string, atoms: readonly string[]): Forgotten {
  if (typeof formula !== 'string') throw new KripkitError('bad-option', 'The formula must be a string.');
  const forgotten = parseAtoms(atoms, 'atoms').map((atom) => atom.formula);
  return forgetAtoms(parseProperty({ text: formula }).formula, forgotten, new Budget(DEFAULT_LIMITS));
}
