// LTL on whole models. A formula is first tried on some of their runs, and then by the model checker, whose
// counterexamples join those runs.

import { Budget } from '../../explore/budget.js';
import { keepWithin, Stopped } from '../../explore/stopped.js';
import type { Formula } from '../../logic/formula.js';
import { evidenceFor } from '../../trace/evidence.js';
import { whyStopped } from '../stopping.js';
import { evaluator } from './algebra.js';
import { BoundingAlgebra } from './bounding-algebra.js';
import { forbidPath } from './forbid-path.js';
import { LassoAlgebra } from './lasso-algebra.js';
import { RunMaker, runOfTrail } from './model-runs.js';
import { AND } from './operators.js';
import { probes } from './probes.js';
import { agrees, type View } from './samples.js';
import { type SatSearch, solveForSize } from './sat-search.js';
import { type Arena, type SampleGraph, sideBySide } from './structure.js';
import type { LearningTask } from './task.js';
import { type Candidate, joined, sizeOf, toFormula, usesOnly } from './term.js';

const RANDOM_RUNS = 128;
const LONGEST_DETOUR = 14;

/** A formula must be true of the good runs, and false of some run of each bad group. */
function arenaOfRuns(good: readonly SampleGraph[], bad: readonly (readonly SampleGraph[])[]): Arena {
  const { structure, firstNodes } = sideBySide([...good, ...bad.flat()]);
  const take = ({ length }: readonly SampleGraph[]) => firstNodes.splice(0, length);
  return { ...structure, good: take(good), bad: bad.map(take) };
}

export interface Models {
  arena: Arena;
  views: readonly View[];
  atoms: readonly Formula[];
  /** For each bad group, paths from it that no good model has. */
  unmatched: readonly (readonly (readonly number[])[])[];
}

export class ModelTask implements LearningTask {
  readonly algebra: BoundingAlgebra;
  /** The solver sees only some runs of a bad model, so it may miss an answer. */
  readonly solve = undefined;
  private readonly maker: RunMaker;
  /** What the solver is given: random runs and counterexamples of good models, and unmatched runs of bad ones. */
  private readonly knownRuns: Arena[];
  private readonly counterexamples: SampleGraph[] = [];
  private refuter: LassoAlgebra | undefined;
  private readonly probes: LassoAlgebra;

  constructor(
    private readonly models: Models,
    private readonly search: SatSearch,
  ) {
    const { arena } = models;
    this.maker = new RunMaker(arena);
    const runs = Array.from({ length: Math.max(RANDOM_RUNS, arena.good.length) }, (_, index) =>
      this.maker.continuing([arena.good[index % arena.good.length]!], index % LONGEST_DETOUR),
    );
    this.knownRuns = [arenaOfRuns(runs, [])];
    this.algebra = new BoundingAlgebra(arena, new LassoAlgebra(this.knownRuns[0]!), search.operators);
    const unusual = models.unmatched.flat().map((path) => this.maker.continuing(path));
    this.probes = new LassoAlgebra(arenaOfRuns([...probes(arena, false), ...runs, ...unusual], []));
  }

  accepts(term: Candidate): boolean {
    if (this.refuter && !this.refuter.separates(evaluator(this.refuter)(term))) return false;
    const formula = toFormula(term, this.models.atoms);
    // Most formulas that get this far are true of every model, and the bad ones show that.
    for (const view of this.models.views.toSorted((a, b) => +a.source.isGood - +b.source.isGood)) {
      keepWithin(this.search.budget);
      const isRight = agrees(view.source, formula);
      if (isRight === undefined) throw new Stopped('the model checker could not decide a formula');
      if (isRight) continue;
      if (view.source.isGood) this.learnFrom(view, formula);
      return false;
    }
    return true;
  }

  meaning(term: Candidate): string {
    return evaluator(this.probes)(term).join();
  }

  guess(budget: Budget, leastSize: number): Candidate | undefined {
    const { arena, unmatched } = this.models;
    if (unmatched.some((paths) => paths.length === 0)) return undefined;
    const smallest = (terms: (Candidate | undefined)[]) =>
      terms.filter((term) => term !== undefined).sort((a, b) => sizeOf(a) - sizeOf(b))[0];
    const parts = unmatched.map((paths) => smallest(paths.map((path) => forbidPath(arena, path, budget))));
    const distinct = [...new Map(parts.map((part) => [part === undefined ? '' : this.meaning(part), part])).values()];
    const whole = parts.includes(undefined) ? undefined : joined(AND, distinct as Candidate[]);
    const quick = whole !== undefined && usesOnly(whole, this.search.operators) ? whole : undefined;
    return this.bySolver(leastSize, quick === undefined ? Number.POSITIVE_INFINITY : sizeOf(quick)) ?? quick;
  }

  /** In half the time left: the smallest answer that one of the unmatched runs of each bad model refutes. */
  private bySolver(leastSize: number, sizeToBeat: number): Candidate | undefined {
    const { limits, controls, secondsLeft } = this.search.budget;
    const search = { ...this.search, budget: new Budget(limits, controls, secondsLeft / 2) };
    const badRuns = this.models.unmatched.map((paths) =>
      paths.flatMap((path) => [0, 2].map((detour) => this.maker.continuing(path, detour))),
    );
    this.knownRuns.unshift(arenaOfRuns([], badRuns));
    let found: Candidate | undefined;
    whyStopped(() => {
      for (let size = leastSize; size < sizeToBeat && found === undefined; size++) {
        for (const term of solveForSize(this.knownRuns, size, search)) {
          if (!this.accepts(term)) continue;
          found = term;
          break;
        }
      }
    });
    return found;
  }

  private learnFrom(view: View, formula: Formula): void {
    const { checker, model } = view.source;
    const [evidence] = model ? evidenceFor(checker, checker.prepare(formula), 'fails') : [];
    const run = evidence && runOfTrail(view, evidence.trail);
    if (!run) return;
    this.counterexamples.push(run);
    this.knownRuns.push(arenaOfRuns([run], []));
    this.refuter = new LassoAlgebra(arenaOfRuns(this.counterexamples, []));
  }
}
