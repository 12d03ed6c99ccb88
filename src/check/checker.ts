import { cached } from '../automaton/lazy.js';
import { toKripke } from '../convert/index.js';
import type { Kripke, Scheme } from '../convert/kripke.js';
import { withTightNegations } from '../convert/reduced.js';
import { NO_MENTIONS } from '../convert/step.js';
import type { Budget } from '../explore/budget.js';
import { isFull } from '../explore/state-set.js';
import type { StateSpace } from '../explore/state-space.js';
import { asStateFormula } from '../logic/classify.js';
import { type Formula, joinAll, TRUE } from '../logic/formula.js';
import type { AtomReading } from './atoms.js';
import type { Disjointness } from './graded/sharing.js';
import { Labelling } from './labelling.js';
import type { Fairness } from './labels.js';
import { monitoredIn, withHistory } from './ltl/history.js';
import { pastDepth } from './ltl/tense.js';
import { Names } from './names.js';
import { type FormulaSetting, refuseUnsupported, refuseUnsupportedFairness } from './supported.js';

export type Verdict = 'holds' | 'fails' | 'undecided';

export interface CheckerOptions {
  scheme: Scheme;
  fairness: Fairness;
  budget: Budget;
  disjoint?: Disjointness | undefined;
}

/** Structures that are split for different formulas are large, so only the latest few are kept. */
const MOST_KEPT = 4;

function recent<V>(cache: Map<string, V>, key: string, make: () => V): V {
  if (!cache.has(key) && cache.size === MOST_KEPT) cache.delete(cache.keys().next().value!);
  return cached(cache, key, make);
}

/** The conjuncts of a state formula, and of an LTL formula too: `A (a & b)` is `A a & A b`. */
export function claimsOf(formula: Formula): Formula[] {
  if (formula.kind === 'and') return [formula.left, formula.right].flatMap(claimsOf);
  if (formula.kind !== 'A' || formula.operand.kind !== 'and') return [formula];
  return [formula.operand.left, formula.operand.right].flatMap((part) => claimsOf(asStateFormula(part)));
}

/** Every past operator may double a structure, so conjuncts that have them get a structure each. */
export const piecesOf = (formula: Formula): Formula[] => (pastDepth(formula) > 0 ? claimsOf(formula) : [formula]);

/** Answers for formulas on one state space, under one scheme and one notion of fairness. */
export class Checker {
  readonly names: Names;
  /** Why searches for formulas were cut short, in whole sentences. */
  readonly cuts = new Set<string>();
  private readonly circumstances: FormulaSetting;
  private readonly fairness: Fairness;
  private readonly labellings = new Map<string, Labelling>();

  constructor(
    readonly space: StateSpace,
    readonly options: CheckerOptions,
    private readonly structures = new Map<string, Kripke>(),
  ) {
    this.names = new Names(space.automaton);
    this.circumstances = { isFourValued: this.isFourValued, constraints: options.fairness.constraints };
    refuseUnsupportedFairness(this.circumstances);
    this.fairness = {
      ...options.fairness,
      constraints: options.fairness.constraints.map((each) => this.prepare(each)),
    };
  }

  get isFourValued(): boolean {
    return this.space.automaton.refutes !== undefined;
  }

  withFairness(fairness: Fairness): Checker {
    return new Checker(this.space, { ...this.options, fairness }, this.structures);
  }

  /** The state formula that a user's formula stands for under this scheme. The other methods take such formulas. */
  prepare(written: Formula): Formula {
    const formula = asStateFormula(this.options.scheme === 'reduced' ? withTightNegations(written) : written);
    refuseUnsupported(formula, this.circumstances);
    return formula;
  }

  /** A labelling of a Kripke structure that shows everything that the formula mentions. */
  labelling(formula: Formula, reading: AtomReading = 'free'): Labelling {
    const { names, fairness, cuts } = this;
    const { scheme, budget, disjoint } = this.options;
    const mentions = scheme === 'step' ? names.mentions([formula, ...fairness.constraints]) : NO_MENTIONS;
    const key = JSON.stringify([reading === 'robust', mentions]);
    const plain = recent(this.labellings, reading + key, () => {
      const kripke = recent(this.structures, key, () =>
        toKripke(reading === 'robust' ? this.space.withStalls() : this.space, scheme, mentions),
      );
      return new Labelling(kripke, { names, fairness, reading, budget, cuts, disjoint });
    });
    const past = monitoredIn(formula);
    if (past.size === 0) return plain;
    const pastKey = reading + key + JSON.stringify([...past.keys()]);
    return recent(this.labellings, pastKey, () => withHistory(plain, [...past.values()]));
  }

  /** A labelling of the one Kripke structure that shows everything that these formulas mention. */
  labellingOfAll(formulas: readonly Formula[]): Labelling {
    return this.labelling(joinAll('and', formulas));
  }

  hasFairRun(): boolean {
    const labelling = this.labelling(TRUE);
    return labelling.kripke.starts.some(({ node }) => labelling.fair().possible[node]);
  }

  /** Whether some reachable state has no fair run. */
  hidesStates(): boolean {
    return !isFull(this.labelling(TRUE).fair().possible);
  }

  /** A formula must hold in every initial node from which a fair run starts. */
  verdict(formula: Formula, reading: AtomReading = 'free'): Verdict {
    let verdict: Verdict = 'holds';
    for (const piece of piecesOf(formula)) {
      const own = this.verdictOfPiece(piece, reading);
      if (own === 'fails') return own;
      if (own === 'undecided') verdict = own;
    }
    return verdict;
  }

  private verdictOfPiece(formula: Formula, reading: AtomReading): Verdict {
    const labelling = this.labelling(formula, reading);
    const fair = labelling.fair();
    const { sure, possible } = labelling.bounds(formula, 'starts');
    const starts = labelling.kripke.starts.filter(({ node }) => fair.possible[node]);
    if (!starts.some(({ node }) => fair.sure[node])) return 'undecided';
    // With four values the two sides are both in use, and cannot also stand for what was not explored.
    if (this.isFourValued && (!this.space.isComplete || this.cuts.size > 0)) return 'undecided';
    if (starts.every(({ node }) => sure[node])) return 'holds';
    if (this.isFourValued) return 'fails';
    const failing = starts.filter(({ node }) => fair.sure[node] && !possible[node]);
    const isReal = reading !== 'robust' || failing.length === starts.length || failing.some(({ step }) => !step.doubt);
    return failing.length > 0 && isReal ? 'fails' : 'undecided';
  }

  /** Whether a verdict could change with how the unknowns turn out. */
  isAssumed(formula: Formula, verdict: Verdict): boolean {
    return verdict !== 'undecided' && this.space.hasDoubts() && this.verdict(formula, 'robust') !== verdict;
  }
}
