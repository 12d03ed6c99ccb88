// Where timers race, the explored graph has every real run and may have more. A verdict on it counts only if it is
// shown to be true of the real runs too. Otherwise finer graphs are tried.

import { once } from '../../automaton/lazy.js';
import { Checker, claimsOf, type Verdict } from '../../check/checker.js';
import { looksAhead } from '../../check/ltl/tense.js';
import { Budget } from '../../explore/budget.js';
import { explore } from '../../explore/explore.js';
import {
  automatonOf,
  hasRaces,
  hasUncountedRaces,
  withoutDoubts,
  withoutRaceDoubts,
  withRaceDoubts,
} from '../../explore/races.js';
import { splitByTime } from '../../explore/split.js';
import type { StateSpace } from '../../explore/state-space.js';
import { WidestZones } from '../../explore/widest-zones.js';
import { isGraded, isLinear, isPropositional, isUniversal } from '../../logic/classify.js';
import { type Formula, not } from '../../logic/formula.js';
import { CREDIT } from '../../time/frontier.js';
import { isRealRun } from '../../time/schedule.js';
import { Timed } from '../../time/timed.js';
import { type Evidence, evidenceFor } from '../../trace/evidence.js';
import { planFor } from '../../trace/plan.js';

export interface Decision {
  checker: Checker;
  verdict: Verdict;
  assumed: boolean;
  evidence(): Evidence[];
  /** Set where it is undecided only because time could not be counted finely enough. */
  needsFinerTime?: boolean;
}

/** The sizes of the graphs of unmerged zones that are tried before and after splitting. */
const [FEW_ZONES, MANY_ZONES] = [5_000, 200_000];

const on = (space: StateSpace, { options }: Checker) => new Checker(space, options);

function plainDecision(checker: Checker, formula: Formula, count: number): Decision {
  const verdict = checker.verdict(formula);
  const evidence = once(() => (verdict === 'undecided' ? [] : evidenceFor(checker, formula, verdict, count)));
  return { checker, verdict, assumed: checker.isAssumed(formula, verdict), evidence };
}

/** A graph with every real run. `isExact` where it has no others. */
interface Refinement {
  checker: Checker;
  isExact: boolean;
}

/** The graphs of one model with races, each made when it is first needed. */
class Refinements {
  readonly explored: Checker;
  private readonly isCountedInPart: boolean;

  constructor(given: Checker) {
    this.isCountedInPart = hasUncountedRaces(given.space);
    this.explored = this.isCountedInPart ? on(withoutRaceDoubts(given.space), given) : given;
  }

  /** Cheap ones first. */
  *finer(formula: Formula): Generator<Refinement> {
    const graphs = [
      { make: this.fewRuns, isExact: true },
      ...(this.isCountedInPart ? [{ make: this.merged, isExact: false }] : []),
      // Splitting makes several steps of one, which a graded quantifier would count.
      ...(isGraded(formula) ? [] : [{ make: this.split, isExact: true }]),
      ...(this.isCountedInPart ? [{ make: this.widest, isExact: false }] : []),
      { make: this.manyRuns, isExact: true },
    ];
    for (const { make, isExact } of graphs) {
      const checker = make();
      if (checker) yield { checker, isExact };
    }
  }

  private readonly fewRuns = this.lazily(() => this.zones(FEW_ZONES, false));
  private readonly manyRuns = this.lazily(() => this.zones(MANY_ZONES, false));
  private readonly merged = this.lazily(() => this.zones(MANY_ZONES, true));
  private readonly split = this.lazily(() => splitByTime(this.explored.space, this.budget()));
  private readonly widest = this.lazily(
    () => WidestZones.of(this.explored.space, this.budget(), CREDIT.large)?.graph()?.space,
  );

  private lazily(make: () => StateSpace | undefined): () => Checker | undefined {
    return once(() => {
      const space = make();
      return space && on(withoutRaceDoubts(space), this.explored);
    });
  }

  private zones(most: number, merges: boolean): StateSpace {
    const { automaton, mergingSteps } = new Timed(automatonOf(this.explored.space), CREDIT.large);
    return explore(automaton, this.budget(most), { isTimed: true, ...(merges && { steps: mergingSteps }) });
  }

  private budget(most = Number.POSITIVE_INFINITY): Budget {
    const { limits, controls, secondsLeft } = this.explored.options.budget;
    return new Budget({ ...limits, maxStates: Math.min(most, limits.maxStates) }, controls, secondsLeft / 2);
  }
}

const refinements = new WeakMap<Checker, Refinements>();

/** Whether scenarios that are real prove the verdict: all that it claims beside them is about every run. */
function isProvedByRuns({ checker, verdict, evidence }: Decision, formula: Formula): boolean {
  const { fairness, scheme } = checker.options;
  // A finite run may have no fair continuation, and under `control` a scenario is not the path that was found.
  if (fairness.constraints.length > 0 || scheme === 'control' || isGraded(formula)) return false;
  const plans = claimsOf(formula).map((claim) => planFor(verdict === 'fails' ? not(claim) : claim));
  if (!plans.every((plan) => isUniversal(plan))) return false;
  if (verdict === 'fails') return evidence().length > 0;
  const shown = new Set(evidence().map(({ scenario }) => scenario.formula));
  return checker.space.parts.starts.length === 1 && shown.size >= plans.filter(looksAhead).length;
}

/** What is claimed of every run of a graph is true of the real ones. */
function needsNoRun({ checker, verdict }: Decision, formula: Formula): boolean {
  const claim = verdict === 'holds' ? formula : not(formula);
  return isUniversal(claim) && checker.options.fairness.constraints.every(isPropositional);
}

const games = new WeakMap<Checker, Record<'races' | 'all', () => Checker>>();

/** Whether the verdict stands in a game in which every race goes against it, and perhaps every unknown too. */
function isForced({ checker, verdict }: Decision, formula: Formula, against: 'races' | 'all'): boolean {
  // These two make their edges from several of the graph's at once.
  if (checker.options.scheme === 'control' || checker.options.scheme === 'full') return false;
  if (!games.has(checker)) {
    games.set(checker, {
      races: once(() => on(withRaceDoubts(withoutDoubts(checker.space)), checker)),
      all: once(() => on(withRaceDoubts(checker.space), checker)),
    });
  }
  return games.get(checker)![against]().verdict(formula, 'robust') === verdict;
}

/** What one graph proves of the real runs. It is not `isFinal` if a finer one could give a better scenario or mark. */
function proofOn({ checker, isExact }: Refinement, formula: Formula, count: number) {
  const decision = plainDecision(checker, formula, count);
  const { fairness, scheme } = checker.options;
  if (!hasRaces(checker.space) && checker.space.isComplete) return { decision, isFinal: true };
  if (decision.verdict === 'undecided') return undefined;
  const runsDecide =
    isExact && scheme !== 'control' && isLinear(formula) && fairness.constraints.every(isPropositional);
  if (runsDecide || needsNoRun(decision, formula)) return { decision, isFinal: true };

  const evidence = decision.evidence().filter(({ trail }) => isRealRun(checker.space.automaton, trail));
  const areAllReal = evidence.length === decision.evidence().length;
  const isShown = areAllReal && isProvedByRuns(decision, formula);
  if (!isShown && !isForced(decision, formula, 'races')) return undefined;
  const meetsUnknowns = isShown
    ? evidence.some(({ trail }) => [trail.start, ...trail.moves].some(({ step }) => step.doubt))
    : checker.space.hasDoubts();
  const assumed = decision.assumed || (meetsUnknowns && !isForced(decision, formula, 'all'));
  return {
    decision: { ...decision, assumed, evidence: () => evidence },
    isFinal: areAllReal && assumed === decision.assumed,
  };
}

function decideWithRaces(graphs: Refinements, formula: Formula, count: number): Decision {
  const { explored } = graphs;
  let best = proofOn({ checker: explored, isExact: false }, formula, count);
  const verdict = best?.decision.verdict ?? explored.verdict(formula);
  // What an incomplete search has left open, no finer graph can tell.
  if (!best?.isFinal && (verdict !== 'undecided' || explored.space.isComplete)) {
    for (const graph of graphs.finer(formula)) {
      const proof = proofOn(graph, formula, count);
      if (proof?.isFinal) return proof.decision;
      best ??= proof;
    }
  }
  const needsFinerTime = verdict !== 'undecided';
  return (
    best?.decision ?? { checker: explored, verdict: 'undecided', assumed: false, evidence: () => [], needsFinerTime }
  );
}

/** The verdict of a state formula on the real runs of a checker's model, with up to `count` scenarios for each claim. */
export function decideOn(checker: Checker, formula: Formula, count: number): Decision {
  if (!hasRaces(checker.space)) return plainDecision(checker, formula, count);
  const graphs = refinements.get(checker) ?? refinements.set(checker, new Refinements(checker)).get(checker)!;
  return decideWithRaces(graphs, formula, count);
}
