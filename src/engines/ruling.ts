import type { UnknownUse } from '../automaton/automaton.js';
import { claimsOf } from '../check/checker.js';
import { looksAhead } from '../check/ltl/tense.js';
import type { Names } from '../check/names.js';
import { aboutFormula, type Property } from '../check/property.js';
import { ASSUMED, NOT_STRICTLY, vacuousBecause } from '../check/sentences.js';
import { unmetPremise } from '../check/vacuity.js';
import { Stopped, untilStopped } from '../explore/stopped.js';
import { asStateFormula } from '../logic/classify.js';
import { type Formula, not } from '../logic/formula.js';
import type { PropertyReport } from '../report/types.js';
import { planFor } from '../trace/plan.js';
import type { Scenario } from '../trace/scenario.js';
import { mayCrashUnseen } from './explicit/exploration.js';
import type { Settings } from './settings.js';
import type { StructureRun } from './structural/moves.js';

/** What an engine makes of a state formula. Its functions are called at once, and may end with `Stopped`. */
export type Ruling =
  | { verdict: 'undecided'; notes: string[] }
  | {
      verdict: 'holds' | 'fails';
      notes: string[];
      isAssumed(): boolean;
      scenarios(): Scenario[];
      /** Whether another formula over the same atoms is known to hold. */
      holds(formula: Formula): boolean;
    };

export const undecided = (...notes: string[]): Ruling => ({ verdict: 'undecided', notes });

/** The ruling, with a pass marked as assumed if an unknown could hide a crash that the formula speaks of. */
export function mindingCrashes(
  ruling: Ruling,
  names: Names,
  formula: Formula,
  unknowns: () => readonly UnknownUse[],
): Ruling {
  if (ruling.verdict !== 'holds') return ruling;
  return { ...ruling, isAssumed: () => ruling.isAssumed() || mayCrashUnseen(names, formula, unknowns) };
}

/** A run for each conjunct that fails, or for each that a run can witness. `find` takes a path formula. */
export function runsFor(
  formula: Formula,
  verdict: 'holds' | 'fails',
  find: (path: Formula) => StructureRun | undefined,
): StructureRun[] {
  return claimsOf(formula)
    .map((claim) => planFor(verdict === 'fails' ? not(claim) : claim))
    .filter((path) => verdict === 'fails' || looksAhead(path))
    .flatMap((path) => find(path) ?? []);
}

function bodyOf(formula: Formula, ruling: Ruling, { strict }: Settings): Omit<PropertyReport, 'name' | 'formula'> {
  if (ruling.verdict === 'undecided') return { ...ruling, assumed: false, vacuous: false, scenarios: [] };
  const notes = [...ruling.notes];
  // The verdict stands even if a limit is reached while the rest is worked out.
  const orElse = <T>(fallback: T, what: string, work: () => T): T => {
    const result = untilStopped(work);
    if (!(result instanceof Stopped)) return result;
    notes.push(`${what}: ${result.message}.`);
    return fallback;
  };
  const { verdict } = ruling;
  const assumed = orElse(true, 'It was not worked out whether the unknowns matter', ruling.isAssumed);
  const scenarios = orElse([], 'No scenario was found', ruling.scenarios);
  if (verdict === 'holds' && assumed && strict) {
    return { verdict: 'undecided', assumed, vacuous: false, notes: [NOT_STRICTLY], scenarios };
  }
  if (assumed) notes.unshift(ASSUMED);
  const premise =
    verdict === 'holds'
      ? orElse(undefined, 'It was not checked for a premise that is never met', () =>
          unmetPremise(formula, ruling.holds),
        )
      : undefined;
  if (premise) notes.push(vacuousBecause(premise));
  return { verdict, assumed, vacuous: premise !== undefined, notes, scenarios };
}

/** The report on a property, from an engine's ruling on the state formula that it stands for. */
export function reportOn(property: Property, settings: Settings, rule: (formula: Formula) => Ruling): PropertyReport {
  const formula = asStateFormula(property.formula);
  const body = aboutFormula(property, () => {
    const ruling = untilStopped(() => rule(formula));
    return bodyOf(
      formula,
      ruling instanceof Stopped ? undecided(`The check was cut short: ${ruling.message}.`) : ruling,
      settings,
    );
  });
  const { verdict, assumed, vacuous, notes, scenarios } = body;
  return { name: property.name, formula: property.text, verdict, assumed, vacuous, notes, scenarios };
}
