// What every engine says in the same words.
import type { Formula } from '../logic/formula.js';
import { print } from '../logic/print.js';

export const NO_FAIR_RUN = 'No run from the start meets every fairness constraint, so there is nothing to check.';
export const HIDES_STATES = 'Some reachable states have no fair run, so this says nothing about them.';
export const DEFAULT_FAIRNESS = 'A timer that stays pending fires, and a promise that stays pending settles.';
export const NOT_EXPLORED = 'It depends on states that were not explored.';
export const INCOMPLETE = 'It is true as far as the search went, but an incomplete search never passes.';
export const ASSUMED = 'This rests on how the unknowns turn out: each was taken to be able to go either way.';
export const NOT_STRICTLY =
  'It holds if every unknown can go either way, and strict checking does not take that for a pass.';

export const vacuousBecause = (premise: Formula): string =>
  `It holds only because ${print(premise)} is never true where it would matter.`;

export const onlyPassedThrough = (state: string): string =>
  `${state} is entered, but left within the same step, and formulas see only the states between steps. Ask about one of its actions.`;

export const TOO_MANY_ZONES =
  'It depends on just when the timers were started, and there are too many cases to tell apart.';
