import type { Budget } from '../../explore/budget.js';
import { type BitAlgebra, evaluator, type NodeAlgebra } from './algebra.js';
import { Bank } from './bank.js';
import { cover } from './cover.js';
import { GraphAlgebra } from './graph-algebra.js';
import { LassoAlgebra } from './lasso-algebra.js';
import type { FormulaOperator, Logic } from './operators.js';
import { probes } from './probes.js';
import { type SatSearch, solveForSize } from './sat-search.js';
import { type Arena, sideBySide } from './structure.js';
import { type Candidate, compose, usesOnly } from './term.js';

const GUESS_EFFORT = 4;

/** What the search by size needs to know of one kind of samples. */
export interface LearningTask {
  algebra: BitAlgebra;
  /** Whether a formula that the algebra lets through really separates. */
  accepts(term: Candidate): boolean;
  /** Equal for formulas that mean the same. */
  meaning(term: Candidate): string;
  /** Every answer of a size, from the SAT solver, where it can find them all. */
  solve: ((size: number) => Iterable<Candidate>) | undefined;
  /** Some answer, found with little work. `none` is a proof that there is no answer at all. */
  guess(budget: Budget, leastSize: number): Candidate | 'none' | undefined;
}

function guessFor(
  algebra: NodeAlgebra,
  logic: Logic,
  operators: readonly FormulaOperator[],
  budget: Budget,
): ReturnType<LearningTask['guess']> {
  const { answer, isClosed, entries } = new Bank(algebra, operators, budget, { effort: GUESS_EFFORT });
  if (answer !== undefined || isClosed) return answer ?? 'none';
  for (const { term, value } of entries) {
    const outermost = operators.find((operator) => operator.arity === 1 && algebra.answers(operator, value, value));
    if (outermost) return compose(outermost, term);
  }
  const term = cover(algebra, entries, logic, budget);
  return term !== undefined && usesOnly(term, operators) ? term : undefined;
}

function algebraFor(arena: Arena, logic: Logic, withProbes: boolean): NodeAlgebra {
  const { structure, firstNodes } = sideBySide([arena, ...(withProbes ? probes(arena, logic === 'ctl') : [])]);
  const whole = { ...arena, ...structure };
  return logic === 'ltl' ? new LassoAlgebra(whole, firstNodes.slice(1)) : new GraphAlgebra(whole);
}

/** CTL on models, or LTL on lassos: either way a formula is true or false at each node. */
export function nodeTask(arena: Arena, logic: Logic, wantsSeveral: boolean, search: SatSearch): LearningTask {
  const algebra = algebraFor(arena, logic, wantsSeveral);
  return {
    algebra,
    accepts: () => true,
    meaning: (term) => evaluator(algebra)(term).join(),
    solve: arena.met.length ? undefined : (size) => solveForSize([arena], size, search),
    guess: (budget) => guessFor(algebraFor(arena, logic, false), logic, search.operators, budget),
  };
}
