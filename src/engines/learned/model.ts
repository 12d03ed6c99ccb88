import type { Condition } from '../../automaton/condition.js';
import { KripkitError } from '../../automaton/errors.js';
import type { Model } from '../../automaton/model.js';
import { NoStructure } from '../../automaton/structure.js';
import { validate, validateNames } from '../../check/validate.js';
import { Budget } from '../../explore/budget.js';
import { explore } from '../../explore/explore.js';
import { mergeAlike } from '../../explore/merge-alike.js';
import { aboutFields } from '../../explore/unknown-fields.js';
import { atomsOf } from '../../logic/formula.js';
import type { Settings } from '../settings.js';
import { whileStepping } from '../stepping.js';
import { isTrueAfter } from '../structural/moves.js';
import type { Structured } from '../structural/structured.js';
import { TransitionSystem } from '../structural/system.js';
import { type LearningOptions, learnModel } from './learn.js';
import { LearnedStructure } from './structure.js';

/** For the built-in checks that need a graph, and to tell which fields there are. */
const STATES_LISTED = 2000;

/** A model with factors as variables and commands, which are learned from its own steps. It may throw `NoStructure`. */
export function learnedModel(model: Model, settings: Settings, budget: Budget, options: LearningOptions): Structured {
  const { rules, reachable, dropped, tellsEqualObjectsApart } = learnModel(model, settings, budget, options);
  const { automaton } = rules;
  const learned = new LearnedStructure(rules);
  const { unknowns, assumptions } = aboutFields({ dropped });
  const structure = learned.structure();
  const crashed: Condition = learned.withStatus('crashed');
  const system = new TransitionSystem(structure, {
    mayIdle: settings.mayIdle,
    fairness: settings.fairness.map(({ formula }) => formula),
    byDefault: settings.defaultFairness,
    budget,
    learned: { reachable, crashed, whereMemory: (atom) => learned.whereMemory(atom) },
  });
  const few = new Budget({ ...budget.limits, maxStates: STATES_LISTED }, budget.controls, budget.secondsLeft);
  const listed = whileStepping(model, budget, () => explore(automaton, few, { mayIdle: settings.mayIdle }));
  if (tellsEqualObjectsApart && listed.isComplete && mergeAlike(listed) && !options.dropsAllIdleFields)
    throw new NoStructure('only a listing shows which of its states are alike');
  for (const each of [...settings.properties, ...settings.fairness]) {
    validateNames(each, system.names);
    try {
      validate(each, listed, system.names, 'step');
    } catch (error) {
      if (listed.isComplete || !automaton.memory || !(error instanceof KripkitError)) throw error;
      throw new NoStructure('a formula reads a field that none of its first states has');
    }
    for (const atom of atomsOf(each.formula)) system.meaning(atom);
  }
  return {
    automaton,
    system,
    runReader: {
      reader: automaton,
      moveOf: (move) => ({ ...move, state: rules.stateOf(move.state.entries()) }),
      isAtomTrue: (atom, move) => isTrueAfter(system, atom, move),
    },
    learned: { listed, assumptions, unknowns: [...(automaton.unknowns?.() ?? []), ...unknowns] },
  };
}
