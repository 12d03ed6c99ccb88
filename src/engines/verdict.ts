import type { Verdict } from '../check/checker.js';
import { fairnessAdvice, restartNote } from '../check/fairness-advice.js';
import {
  ASSUMED,
  HIDES_STATES,
  INCOMPLETE,
  NOT_STRICTLY,
  onlyPassedThrough,
  vacuousBecause,
} from '../check/sentences.js';
import { unmetPremise } from '../check/vacuity.js';
import { Stopped, untilStopped } from '../explore/stopped.js';
import type { Formula } from '../logic/formula.js';
import type { Evidence } from '../trace/evidence.js';
import type { Scenario } from '../trace/scenario.js';
import { type Answer, type Decided, type FourValues, undecided } from './answer.js';
import type { Settings } from './settings.js';

export interface PropertyReport extends Partial<FourValues> {
  name: string;
  formula: string;
  verdict: Verdict;
  /** Whether the verdict rests on how an unknown turns out. */
  assumed: boolean;
  /** Whether it holds only because a premise is never met, or a state is only passed through. */
  vacuous: boolean;
  /** For a time bound: the longest wait in milliseconds, if there is one. */
  worstCase?: number;
  /** Why it is undecided, and anything else to know about the verdict, in whole sentences. */
  notes: string[];
  scenarios: Scenario[];
}

export type Judgement = Omit<PropertyReport, 'name' | 'formula'>;

function adviceOn({ fairnessTrial }: Decided, evidence: readonly Evidence[]): string[] {
  const looping = evidence.find(({ trail }) => trail.loop !== null);
  if (!fairnessTrial || !looping) return [];
  const { trail, scenario } = looping;
  const steps = trail.moves.slice(trail.loop!).map(({ step }) => step);
  const leaves = scenario.steps.slice(trail.loop!).flatMap(({ state }) => state);
  const loop = { steps, leaves, first: trail.loop! + 1 };
  const advice = steps.length > 0 ? untilStopped(() => fairnessAdvice(fairnessTrial, loop)) : undefined;
  return [restartNote(loop), advice].filter((note) => typeof note === 'string');
}

function judgementOf(formula: Formula, answer: Decided, { strict }: Pick<Settings, 'strict'>): Judgement {
  const cuts: string[] = [];
  // The verdict stands even if a limit is reached while the rest is worked out.
  const orElse = <T>(fallback: T, what: string, work: () => T): T => {
    const result = untilStopped(work);
    if (!(result instanceof Stopped)) return result;
    cuts.push(`${what}: ${result.message}.`);
    return fallback;
  };
  const { verdict, worstCase } = answer;
  const holds = verdict === 'holds';
  const assumed = orElse(
    true,
    'It was not worked out whether the unknowns matter',
    () => answer.isAssumed() || (holds && answer.mayCrashUnseen()),
  );
  const evidence = orElse(undefined, 'No scenario was found', () => answer.evidence());
  const scenarios = evidence?.map(({ scenario }) => scenario) ?? [];

  const withheld = holds && (answer.isPartial ? INCOMPLETE : assumed && strict && NOT_STRICTLY);
  if (withheld) return { verdict: 'undecided', assumed, vacuous: false, notes: [withheld], scenarios };

  const premise = holds
    ? orElse(undefined, 'It was not checked for a premise that is never met', () => unmetPremise(formula, answer.holds))
    : undefined;
  const passed = holds ? answer.passedThrough?.() : undefined;
  const { notes: onValues = [], ...values } = answer.fourValues?.() ?? {};
  const notes = [
    ...onValues,
    assumed && ASSUMED,
    ...(answer.notes?.() ?? []),
    holds && answer.hidesStates?.() && HIDES_STATES,
    premise && vacuousBecause(premise),
    passed !== undefined && onlyPassedThrough(passed),
    ...(holds ? [] : adviceOn(answer, evidence ?? [])),
    !holds && evidence?.length === 0 && 'The search for a scenario was cut short.',
    ...cuts,
  ].filter((note) => typeof note === 'string');
  return {
    verdict,
    assumed,
    vacuous: (premise ?? passed) !== undefined,
    ...values,
    ...(worstCase !== undefined && { worstCase }),
    notes,
    scenarios,
  };
}

/** The one place where an answer, of whichever engine, becomes a verdict with all that should be said beside it. */
export function verdictFrom(formula: Formula, ask: () => Answer, settings: Pick<Settings, 'strict'>): Judgement {
  const asked = untilStopped(ask);
  const answer = asked instanceof Stopped ? undecided(`The check was cut short: ${asked.message}.`) : asked;
  if (answer.verdict !== 'undecided') return judgementOf(formula, answer, settings);
  return { verdict: 'undecided', assumed: false, vacuous: false, notes: answer.notes, scenarios: [] };
}
