import { KripkitError } from '../automaton/errors.js';
import { parseProperty } from '../check/property.js';
import { type Options, optionsObject } from '../engines/options.js';
import { DEFAULT_LIMITS, settingsFor } from '../engines/settings.js';
import { Budget, SILENT } from '../explore/budget.js';
import { readNow } from '../load/reading.js';
import { type Explanation, explainModel, fromQuotient } from '../tools/explain/explain-model.js';
import { type Forgotten, forgetAtoms } from '../tools/explain/forget.js';
import type { Quotient } from '../tools/explain/quotient.js';
import { parseAtoms } from '../tools/tool-options.js';
import { callersOf, type EntryFiles, given } from './given.js';

interface VocabularyOptions<M = unknown> extends Omit<Options<M>, 'properties'> {
  /** The atoms that the answer may use: `['paid', 'event(PAY)', 'context.tries < 2']`. */
  over: readonly string[];
}

function read(model: unknown, options: unknown, entryFiles: EntryFiles) {
  const { over, ...rest } = optionsObject(options, "{ over: ['paid'] }");
  return { over, subject: readNow(given(model, rest, entryFiles)) };
}

/** When a property is guaranteed and when it is possible, in terms of some atoms, across the model's reachable states. By default the atoms are its states and the conditions in its guards. */
export function explain<M extends object | string>(
  model: M,
  property: string,
  options: Partial<VocabularyOptions<M>> = {},
): Explanation {
  const { over, subject } = read(model, options, callersOf(explain));
  if (typeof property !== 'string')
    throw new KripkitError('bad-option', 'The property must be a formula, as a string.');
  return explainModel(subject.model, settingsFor(subject, [{ text: property }]), over, SILENT);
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
