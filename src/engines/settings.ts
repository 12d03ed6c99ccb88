import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { aboutFormula, type Property, parseProperty, type WrittenFormula } from '../check/property.js';
import type { Scheme } from '../convert/kripke.js';
import type { Limits } from '../explore/budget.js';
import { isStateFormula } from '../logic/classify.js';
import type { Engine } from '../report/types.js';
import type { Options } from './options.js';

export const DEFAULT_LIMITS: Limits = { maxStates: 20_000_000, timeout: 120 };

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
  engine: Engine;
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

function guardsFor(model: Model, { scheme = 'step', guards }: Options): Settings['guards'] {
  if (model.guardsAreFree && guards === 'evaluated') {
    throw new KripkitError('bad-option', `${model.name} was read from source, so its guards cannot be evaluated.`);
  }
  if (model.guardsAreFree) return 'free';
  if (model.kind !== 'xstate' && model.kind !== 'hand-written') return 'evaluated';
  return guards ?? (model.kind === 'xstate' && scheme !== 'step' && scheme !== 'control' ? 'free' : 'evaluated');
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
    properties: (formulas.length ? formulas : writtenFormulas(options.properties)).map(parseProperty),
    fairness: (options.fairness ?? []).map(parseConstraint),
  };
}
