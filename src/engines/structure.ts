import type { Automaton, UnknownUse } from '../automaton/automaton.js';
import { evaluator } from '../automaton/condition.js';
import type { Model } from '../automaton/model.js';
import { NoStructure, type Structure } from '../automaton/structure.js';
import { ValueTable } from '../automaton/values.js';
import type { Checker } from '../check/checker.js';
import { validate } from '../check/validate.js';
import { Budget } from '../explore/budget.js';
import { explore } from '../explore/explore.js';
import { Stopped } from '../explore/stopped.js';
import { actorAtomsOf } from '../logic/formula.js';
import { countsEvents } from './event-limits.js';
import { environmentFor } from './explicit/exploration.js';
import type { LearningOptions } from './learned/learn.js';
import { learnedModel } from './learned/model.js';
import type { Settings } from './settings.js';
import type { RunReader } from './structural/evidence.js';
import { isTrueAfter } from './structural/moves.js';
import type { Structured } from './structural/structured.js';
import { TransitionSystem } from './structural/system.js';
import { mayRace } from './structural/uncounted.js';
import { possibilityTest } from './symbolic/eliminate.js';

export type { Structured };

/** What the symbolic and the bounded engine work on. */
export interface EngineInput {
  system: TransitionSystem;
  runReader: RunReader;
  unknowns(): readonly UnknownUse[];
  /** Where every state has been listed: the explicit checker, which knows best how the unknowns are tied together. */
  checker?: Checker | undefined;
}

function structureOf(model: Model, settings: Settings, budget: Budget): { automaton: Automaton; structure: Structure } {
  if (!model.structure) throw new NoStructure('its steps are given by code');
  if ([...settings.properties, ...settings.fairness].some(({ formula }) => actorAtomsOf(formula).length > 0))
    throw new NoStructure('a formula speaks of actors');
  if (countsEvents(settings)) throw new NoStructure('its events are counted');
  const unknownFields = new Map(settings.ignore?.map((field) => [field, 'is ignored']));
  const environment = { ...environmentFor(settings), values: new ValueTable(), unknownFields };
  const automaton = model.instantiate(environment);
  if (automaton.refutes) throw new NoStructure('it is four-valued');
  const structure = model.structure(automaton, environment, (variables, order) =>
    possibilityTest(variables, order, budget),
  );
  return { automaton, structure };
}

/** A model as variables and commands, or why it cannot be had that way. The formulas must name only what it has. */
export function structured(model: Model, settings: Settings, budget: Budget): Structured | NoStructure {
  try {
    const { automaton, structure } = structureOf(model, settings, budget);
    const fairness = settings.fairness.map(({ formula }) => formula);
    const system = new TransitionSystem(structure, {
      mayIdle: settings.mayIdle,
      fairness,
      byDefault: settings.defaultFairness,
      budget,
    });
    const starts = explore(automaton, new Budget({ ...budget.limits, maxStates: 0 }));
    for (const each of [...settings.properties, ...settings.fairness]) validate(each, starts, system.names, 'step');
    const isUncounted = structure.hasTimersTogether === true && mayRace(automaton, budget);
    return { automaton, system, runReader: runReaderOf(system), isUncounted };
  } catch (error) {
    if (error instanceof Stopped) return new NoStructure(`${error.message} while its steps were worked out`);
    if (error instanceof NoStructure) return error;
    throw error;
  }
}

/** As `structured`. Where the model's own text gives no structure, one is learned from its steps if that can be done. */
export function structuredOrLearned(
  model: Model,
  settings: Settings,
  budget: Budget,
  options: LearningOptions,
): Structured | NoStructure {
  const written = structured(model, settings, budget);
  if (!(written instanceof NoStructure) || !model.canBeFactored || countsEvents(settings)) return written;
  try {
    return learnedModel(model, settings, budget, options);
  } catch (error) {
    if (error instanceof Stopped) return new NoStructure(`${error.message} while its steps were learned`);
    if (error instanceof NoStructure) return error;
    throw error;
  }
}

function runReaderOf(system: TransitionSystem): RunReader {
  const { structure } = system;
  return {
    reader: {
      ...structure,
      width: structure.variables.length,
      status: (state) => (evaluator(state)(structure.final) ? 'final' : 'running'),
      test(kind, name) {
        const where = structure.where(kind, name);
        return (state) => evaluator(state)(where) === true;
      },
    },
    moveOf: (taken) => taken,
    isAtomTrue: (atom, taken) => isTrueAfter(system, atom, taken),
  };
}
