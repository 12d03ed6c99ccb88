import { listSome } from '../../automaton/suggest.js';
import type { Checker } from '../../check/checker.js';
import { fairnessTrialOn } from '../../check/fairness-advice.js';
import { isNameAtom } from '../../check/names.js';
import { NO_FAIR_RUN, NOT_EXPLORED, TOO_MANY_ZONES } from '../../check/sentences.js';
import { deniedStates } from '../../check/vacuity.js';
import { hasRaces } from '../../explore/races.js';
import { sameStates } from '../../explore/state-set.js';
import { asStateFormula, isGraded, isUniversal } from '../../logic/classify.js';
import { atomsOf, type Formula, TRUE } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { boundedResponseOf } from '../../logic/time-bound.js';
import type { Trail } from '../../trace/scenario.js';
import { type Answer, undecided } from '../answer.js';
import type { Oracle } from '../engine.js';
import type { Settings } from '../settings.js';
import { withCaveats } from './caveats.js';
import { type Decision, decideOn } from './decision.js';
import { type Exploration, mayCrashUnseen, unknownsOf } from './exploration.js';
import { fourValues } from './four-values.js';
import { boundedAnswer } from './time-bound.js';

/** Where fields were made unknown, what the exact values had already settled stands. */
function decide({ checker, exactChecker }: Exploration, formula: Formula, count: number): Decision & { by: Checker } {
  const decideBy = (by: Checker) => ({ ...decideOn(by, formula, count), by });
  // Without a field, steps that differ only in it would pass for one, and disjoint paths for overlapping ones.
  if (exactChecker && checker.options.disjoint === 'steps' && isGraded(formula)) return decideBy(exactChecker);
  const whole = decideBy(checker);
  if (!exactChecker || (whole.verdict === 'holds' && !whole.assumed)) return whole;
  const exact = decideBy(exactChecker);
  return exact.verdict === 'undecided' || (exact.assumed && whole.verdict === exact.verdict && !whole.assumed)
    ? whole
    : exact;
}

function whyUndecided(checker: Checker, formula: Formula): string[] {
  if (!checker.hasFairRun()) return [NO_FAIR_RUN];
  const unknownAtoms = [formula, ...checker.options.fairness.constraints].flatMap(atomsOf).filter((atom) => {
    if (isNameAtom(atom)) return false;
    const { sure, possible } = checker.labelling(TRUE).bounds(atom);
    return !sameStates(sure, possible);
  });
  return [
    ...(checker.space.isComplete ? [] : [NOT_EXPLORED]),
    ...checker.cuts,
    ...(unknownAtoms.length
      ? [`It reads memory that is unknown in some states: ${listSome([...new Set(unknownAtoms.map(print))])}.`]
      : []),
  ];
}

function passedThrough({ names, space }: Checker, formula: Formula): string | undefined {
  return deniedStates(names, formula)
    .filter((state) => space.parts.steps.some(({ visits }) => visits?.includes(state)))
    .find((state) => !space.some(space.automaton.test('state', state)));
}

const LEANS_ON_SILENCE =
  'This depends on an input that some transition does not mention, which the scheme reduced counts as both true and false. The scheme full may disagree.';

/** `summarise` words the scenarios of a formula that the user did not write. */
export function explicitAnswer(
  exploration: Exploration,
  formula: Formula,
  { scenarios }: Pick<Settings, 'scenarios'>,
  summarise?: (trail: Trail, checker: Checker) => string,
): Answer {
  const { by, checker, verdict, assumed, evidence, needsFinerTime } = decide(exploration, formula, scenarios);
  if (needsFinerTime) return undecided(TOO_MANY_ZONES);
  if (verdict === 'undecided') return undecided(...whyUndecided(checker, formula));
  const { scheme } = checker.options;
  const isRacy = hasRaces(checker.space);
  const canRetry =
    scheme === 'step' && !checker.isFourValued && !isGraded(formula) && (!isRacy || isUniversal(formula));
  return {
    verdict,
    isPartial: !exploration.space.isComplete,
    notes: () => (scheme === 'reduced' && checker.verdict(formula, 'mentioned') !== verdict ? [LEANS_ON_SILENCE] : []),
    isAssumed: () => assumed,
    mayCrashUnseen: () => mayCrashUnseen(exploration.checker.names, formula, () => unknownsOf(exploration)),
    hidesStates: () => checker.hidesStates(),
    passedThrough: () => passedThrough(checker, formula),
    evidence: () =>
      evidence().map(({ scenario, trail }) => ({
        trail,
        scenario: summarise ? { ...scenario, summary: summarise(trail, by) } : scenario,
      })),
    holds: (weaker) => (!isRacy || isUniversal(weaker)) && checker.verdict(weaker) === 'holds',
    fairnessTrial: canRetry ? fairnessTrialOn(checker, formula) : undefined,
    fourValues: checker.isFourValued ? () => fourValues(checker, formula) : undefined,
  };
}

export function explicitOracle(exploration: Exploration, settings: Settings): Oracle {
  return {
    prepare: (written) => (boundedResponseOf(written) ? asStateFormula(written) : exploration.checker.prepare(written)),
    answer(formula) {
      const bounded = boundedResponseOf(formula);
      const answer = bounded
        ? boundedAnswer(exploration, formula, bounded)
        : explicitAnswer(exploration, formula, settings);
      return withCaveats(answer, exploration, formula, settings);
    },
  };
}
