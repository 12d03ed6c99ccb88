import { listSome } from '../../automaton/suggest.js';
import type { Checker, Verdict } from '../../check/checker.js';
import { fairnessAdvice } from '../../check/fairness-advice.js';
import { isNameAtom } from '../../check/names.js';
import { aboutFormula, type Property } from '../../check/property.js';
import {
  ASSUMED,
  HIDES_STATES,
  INCOMPLETE,
  NO_FAIR_RUN,
  NOT_EXPLORED,
  NOT_STRICTLY,
  vacuousBecause,
} from '../../check/sentences.js';
import { unmetPremise } from '../../check/vacuity.js';
import { isFull, sameStates } from '../../explore/state-set.js';
import { atomsOf, type Formula, subformulas, TRUE } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import type { PropertyReport } from '../../report/types.js';
import { type Evidence, evidenceFor } from '../../trace/evidence.js';
import type { Trail } from '../../trace/scenario.js';
import type { Settings } from '../settings.js';
import { type Exploration, mayCrashUnseen, unknownsOf } from './exploration.js';
import { fourValues } from './four-values.js';

interface Decision {
  checker: Checker;
  verdict: Verdict;
  assumed: boolean;
}

const isGraded = (formula: Formula) => subformulas(formula).some(({ kind }) => kind === 'graded');

function decideOn(checker: Checker, formula: Formula): Decision {
  const verdict = checker.verdict(formula);
  return { checker, verdict, assumed: checker.isAssumed(formula, verdict) };
}

/** Where fields were made unknown, what the exact values had already settled stands. */
function decide({ checker, exactChecker }: Exploration, formula: Formula): Decision {
  // Without a field, steps that differ only in it would pass for one, and disjoint paths for overlapping ones.
  if (exactChecker && checker.options.disjoint === 'steps' && isGraded(formula)) return decideOn(exactChecker, formula);
  const whole = decideOn(checker, formula);
  if (!exactChecker || (whole.verdict === 'holds' && !whole.assumed)) return whole;
  const exact = decideOn(exactChecker, formula);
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

function cureFor(checker: Checker, formula: Formula, evidence: readonly Evidence[]): string | undefined {
  const trail = evidence.find((each) => each.trail.loop !== null)?.trail;
  const moves = trail?.moves.slice(trail.loop!) ?? [];
  if (moves.length === 0 || checker.isFourValued || isGraded(formula)) return undefined;
  const leaves = moves.flatMap(({ state }) => checker.space.automaton.leaves(state));
  return fairnessAdvice(checker, formula, { steps: moves.map(({ step }) => step), leaves });
}

function caveats({ checker, verdict, assumed }: Decision, formula: Formula): string[] {
  const leansOnSilence = checker.options.scheme === 'reduced' && checker.verdict(formula, 'mentioned') !== verdict;
  const hidesStates = verdict === 'holds' && !isFull(checker.labelling(TRUE).fair().possible);
  return [
    ...(assumed ? [ASSUMED] : []),
    ...(leansOnSilence
      ? [
          'This depends on an input that some transition does not mention, which the scheme reduced counts as both true and false. The scheme full may disagree.',
        ]
      : []),
    ...(hidesStates ? [HIDES_STATES] : []),
  ];
}

/** `summarise` words the scenarios of a formula that the user did not write. */
export function judgeFormula(
  exploration: Exploration,
  written: Formula,
  settings: Settings,
  summarise?: (trail: Trail, checker: Checker) => string,
): Omit<PropertyReport, 'name' | 'formula'> {
  const formula = exploration.checker.prepare(written);
  const decided = decide(exploration, formula);
  const decision = {
    ...decided,
    assumed:
      decided.assumed ||
      (decided.verdict === 'holds' &&
        mayCrashUnseen(exploration.checker.names, formula, () => unknownsOf(exploration))),
  };
  const { checker, verdict, assumed } = decision;
  if (verdict === 'undecided')
    return { verdict, assumed, vacuous: false, notes: whyUndecided(checker, formula), scenarios: [] };

  const evidence = evidenceFor(checker, formula, verdict, settings.scenarios);
  const scenarios = evidence.map(({ scenario, trail }) =>
    summarise ? { ...scenario, summary: summarise(trail, checker) } : scenario,
  );
  const withheld = (why: string) => ({
    verdict: 'undecided' as const,
    assumed,
    vacuous: false,
    notes: [why],
    scenarios,
  });
  if (verdict === 'holds' && !exploration.space.isComplete) return withheld(INCOMPLETE);
  if (verdict === 'holds' && assumed && settings.strict) return withheld(NOT_STRICTLY);

  const premise =
    verdict === 'holds' ? unmetPremise(formula, (weaker) => checker.verdict(weaker) === 'holds') : undefined;
  const advice = premise ? vacuousBecause(premise) : verdict === 'fails' && cureFor(checker, formula, evidence);
  const lacksScenario = verdict === 'fails' && scenarios.length === 0;
  const values = checker.isFourValued ? fourValues(checker, formula) : undefined;
  return {
    verdict,
    assumed,
    vacuous: premise !== undefined,
    ...values,
    notes: [
      ...(values?.notes ?? []),
      ...caveats(decision, formula),
      ...(advice ? [advice] : []),
      ...(lacksScenario ? ['The search for a scenario was cut short.'] : []),
    ],
    scenarios,
  };
}

/** The verdict on one property, with its scenarios and all that should be said beside it. */
export function judge(exploration: Exploration, property: Property, settings: Settings): PropertyReport {
  return {
    name: property.name,
    formula: property.text,
    ...aboutFormula(property, () => judgeFormula(exploration, property.formula, settings)),
  };
}
