import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { aboutFormula, type Property, parseProperty, type WrittenFormula } from '../check/property.js';
import type { Scheme } from '../convert/kripke.js';
import { DEFAULT_LIMITS, type Limits } from '../explore/budget.js';
import { isStateFormula } from '../logic/classify.js';
import type { EngineName, Options } from './options.js';

export { DEFAULT_LIMITS };

/** A model with the options that its spec, if it has one, gives it. */
export interface Subject {
  model: Model;
  options: Options;
  /** The file that was asked for, which may be a spec, and the name that a module exports it under. */
  origin?: { file: string; exportName?: string };
}

/** Options with their defaults filled in and their formulas parsed. */
export interface Settings extends Omit<Options, 'properties' | 'fairness' | keyof Limits>, Limits {
  properties: Property[];
  fairness: Property[];
  defaultFairness: boolean;
  scheme: Scheme;
  guards: 'evaluated' | 'free';
  /** Whether a coarser form of the model may be checked, where this one takes too much work. */
  mayCoarsen?: boolean;
  engine: EngineName;
  scenarios: number;
}

function writtenFormulas(properties: Options['properties'] = []): WrittenFormula[] {
  return Object.entries(properties).map(([name, text]) => (Array.isArray(properties) ? { text } : { name, text }));
}

function parseConstraint(text: string): Property {
  const constraint = parseProperty({ text });
  return aboutFormula(constraint, () => {
    if (isStateFormula(constraint.formula)) return constraint;
    throw new KripkitError('bad-formula', 'A fairness constraint must be true or false of a single state.', {
      hint: 'Leave out "G F": a fair run meets each constraint infinitely often.',
    });
  });
}

function guardsFor(
  { name, freeGuards, attempts }: Model,
  { scheme = 'step', guards, engine = 'explicit' }: Options,
): Settings['guards'] {
  if (freeGuards === undefined) return 'evaluated';
  if (freeGuards === 'always') {
    if (guards !== 'evaluated') return 'free';
    throw new KripkitError('bad-option', `${name} was read from source, so its guards cannot be evaluated.`);
  }
  const labelsInputs = scheme !== 'step' && scheme !== 'control';
  // Only a search that lists states can tell that a context takes too much work.
  if (attempts && engine !== 'explicit') return guards ?? 'free';
  return guards ?? (freeGuards === 'under-input-schemes' && labelsInputs ? 'free' : 'evaluated');
}

/** `formulas`, if there are any, take the place of the properties in the options. */
export function settingsFor({ model, options }: Subject, formulas: readonly WrittenFormula[] = []): Settings {
  return {
    ...DEFAULT_LIMITS,
    defaultFairness: true,
    scheme: 'step',
    engine: 'explicit',
    scenarios: 1,
    ...options,
    guards: guardsFor(model, options),
    mayCoarsen: options.guards === undefined && guardsFor(model, options) === 'evaluated',
    properties: (formulas.length ? formulas : writtenFormulas(options.properties)).map(parseProperty),
    fairness: (options.fairness ?? []).map(parseConstraint),
  };
}
