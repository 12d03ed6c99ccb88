// A structure knows in which order its timers were started, and not what their clocks show.
import type { Automaton } from '../../automaton/automaton.js';
import { NoStructure } from '../../automaton/structure.js';
import { Budget } from '../../explore/budget.js';
import { explore } from '../../explore/explore.js';
import { isPropositional, isUniversal } from '../../logic/classify.js';
import { type Formula, not } from '../../logic/formula.js';
import type { Answer } from '../answer.js';
import type { Structured } from './structured.js';

const STATES_LISTED = 3_000;

const NOT_COUNTED =
  'It may rest on an order of timers that their lengths rule out. The explicit engine counts time, and this one does not.';

/** Whether timers may race unseen. A small model in which they do is better listed, with time counted. */
export function mayRace(automaton: Automaton, { limits, controls, secondsLeft }: Budget): boolean {
  const space = explore(automaton, new Budget({ ...limits, maxStates: STATES_LISTED }, controls, secondsLeft / 4));
  if (space.isComplete && space.automaton !== automaton)
    throw new NoStructure('its timers race, and time must be counted');
  return !space.isComplete;
}

/** What is true of every order of the timers is true of the real ones. Any other verdict is assumed. */
export function withoutClocks({ isUncounted, system }: Structured, formula: Formula, answer: Answer): Answer {
  if (!isUncounted || answer.verdict === 'undecided') return answer;
  const isSafe = (claim: Formula) => isUniversal(claim) && system.fairness.constraints.every(isPropositional);
  const holds = (weaker: Formula) => isSafe(weaker) && answer.holds(weaker);
  if (isSafe(answer.verdict === 'holds' ? formula : not(formula))) return { ...answer, holds };
  return { ...answer, holds, isAssumed: () => true, notes: () => [...(answer.notes?.() ?? []), NOT_COUNTED] };
}
