import type { Model } from '../automaton/model.js';
import { aboutFormula, type Property } from '../check/property.js';
import type { Budget } from '../explore/budget.js';
import { asStateFormula } from '../logic/classify.js';
import type { Formula } from '../logic/formula.js';
import { atomsOf } from '../logic/formula.js';
import type { Answer } from './answer.js';
import type { Settings } from './settings.js';
import type { Summary } from './summary.js';
import { type PropertyReport, verdictFrom } from './verdict.js';

/** What an engine can say of the formulas of one model. */
export interface Oracle {
  /** The state formula that a user's formula stands for, where that is not the usual one. */
  prepare?(written: Formula): Formula;
  answer(formula: Formula, property: Property): Answer;
  /** Runs all the work on one answer, for an engine that frees memory afterwards. */
  session?<T>(work: () => T): T;
}

/** One model in the hands of an engine. */
export interface Analysis extends Oracle {
  /** The verdicts on the observers. An engine that lacks this refuses them. */
  observers?(): PropertyReport[];
  /** Asked last, so that the properties have the first claim on the time. */
  summary(): Summary;
}

/** Takes a model in, as far as all its properties need. It refuses what it cannot check exactly. */
export type Engine = (model: Model, settings: Settings, budget: Budget) => Analysis;

export interface EngineResult extends Summary {
  properties: PropertyReport[];
}

const COUNTS_REJECTIONS = 'Since it speaks of crashes, promises with no onError may reject here.';

export function judge(oracle: Oracle, property: Property, settings: Settings): PropertyReport {
  const work = () => {
    const formula = oracle.prepare?.(property.formula) ?? asStateFormula(property.formula);
    return verdictFrom(formula, () => oracle.answer(formula, property), settings);
  };
  const judgement = aboutFormula(property, () => (oracle.session ? oracle.session(work) : work()));
  return { name: property.name, formula: property.text, ...judgement };
}

export function runEngine(engine: Engine, model: Model, settings: Settings, budget: Budget): EngineResult {
  const analysis = engine(model, settings, budget);
  let withCrashes: Analysis | undefined;
  const verdictOn = (property: Property): PropertyReport => {
    const atom = atomsOf(property.formula).find((each) => 'name' in each && each.name === 'crashed');
    const whole = atom && model.withAllCrashes?.(atom.kind === 'name' ? atom.name : undefined);
    if (!whole) return judge(analysis, property, settings);
    withCrashes ??= engine(whole, settings, budget);
    const report = judge(withCrashes, property, settings);
    return { ...report, notes: [...report.notes, COUNTS_REJECTIONS] };
  };
  const properties = [...settings.properties.map(verdictOn), ...(analysis.observers?.() ?? [])];
  return { ...analysis.summary(), properties };
}
