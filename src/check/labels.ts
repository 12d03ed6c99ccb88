import type { Kripke } from '../convert/kripke.js';
import type { Budget } from '../explore/budget.js';
import type { Formula } from '../logic/formula.js';
import type { AtomReading } from './atoms.js';
import type { Bounds, Side } from './bounds.js';
import type { EdgeGroups } from './choices.js';
import type { Constraint } from './fair-cycles.js';
import type { Disjointness } from './graded/sharing.js';
import type { Names } from './names.js';

export interface Fairness {
  /** State formulas that a fair run meets infinitely often. */
  constraints: readonly Formula[];
  /** Whether pending timers fire and pending promises settle. */
  byDefault: boolean;
}

export const NO_FAIRNESS: Fairness = { constraints: [], byDefault: false };

export interface LabellingOptions {
  names: Names;
  fairness: Fairness;
  reading: AtomReading;
  budget: Budget;
  /** What the paths that a graded quantifier counts, and the scenarios of one formula, may not share. */
  disjoint?: Disjointness | undefined;
  /** Collects why searches were cut short, in whole sentences. */
  cuts: Set<string>;
}

/** Where bounds must be right. A search from the initial nodes alone may be far smaller. */
export type LabellingScope = 'everywhere' | 'starts';

/** What a search for paths may ask of the `Labelling` that calls it. */
export interface Labels {
  readonly kripke: Kripke;
  readonly plain: Kripke;
  readonly options: LabellingOptions;
  readonly choices: EdgeGroups | undefined;
  bounds(formula: Formula, scope?: LabellingScope): Bounds;
  nodesIn(scope: LabellingScope): Int32Array;
  sidesAgree(operands: readonly Bounds[]): boolean;
  constraints(side: Side): Constraint[];
  fair(): Bounds;
}
