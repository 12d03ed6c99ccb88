import { claimsOf } from '../check/checker.js';
import type { FairnessTrial } from '../check/fairness-advice.js';
import { looksAhead } from '../check/ltl/tense.js';
import { type Formula, not } from '../logic/formula.js';
import type { Evidence } from '../trace/evidence.js';
import { planFor } from '../trace/plan.js';

/** What is said of a formula on a four-valued model, and on no other. */
export interface FourValues {
  value: 'true' | 'false' | 'both' | 'neither';
  /** The reachable states in which the formula is verified. */
  verified: string[];
  /** The reachable states in which it is falsified. */
  falsified: string[];
  /** The labels, each both true and false, that a value of `both` comes from. */
  contradictions: { state: string; proposition: string }[];
}

export interface Undecided {
  verdict: 'undecided';
  /** Why, in whole sentences. */
  notes: string[];
}

/** Its functions are called at once or not at all, and may end with `Stopped`. */
export interface Decided {
  verdict: 'holds' | 'fails';
  /** Set where only a part of the model was looked at. */
  isPartial?: boolean;
  /** For a time bound: the longest wait in milliseconds, if there is one. */
  worstCase?: number | undefined;
  /** What only this engine has to say. */
  notes?(): string[];
  /** Whether the verdict could change with how the unknowns turn out. */
  isAssumed(): boolean;
  /** Whether the formula speaks of crashes, and code read an unknown, which is taken not to throw. */
  mayCrashUnseen(): boolean;
  /** Whether some reachable state has no fair run. */
  hidesStates?(): boolean;
  /** A state that the formula denies, and that is entered although it is never active between steps. */
  passedThrough?(): string | undefined;
  evidence(): Evidence[];
  /** Whether another formula over the same atoms is known to hold. */
  holds(formula: Formula): boolean;
  /** Absent where the formula cannot be checked again under other fairness. */
  fairnessTrial?: FairnessTrial | undefined;
  fourValues?: (() => FourValues & { notes: string[] }) | undefined;
}

/** What an engine makes of one state formula. `verdictFrom` turns it into what the user is told. */
export type Answer = Undecided | Decided;

export const undecided = (...notes: string[]): Undecided => ({ verdict: 'undecided', notes });

/** A run for each conjunct that fails, or for each that a run can witness. `find` takes a path formula. */
export function runsFor<Run>(
  formula: Formula,
  verdict: 'holds' | 'fails',
  find: (path: Formula) => Run | undefined,
): Run[] {
  return claimsOf(formula)
    .map((claim) => planFor(verdict === 'fails' ? not(claim) : claim))
    .filter((path) => verdict === 'fails' || looksAhead(path))
    .flatMap((path) => find(path) ?? []);
}
