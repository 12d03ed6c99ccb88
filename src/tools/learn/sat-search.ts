import { formatCount } from '../../automaton/words.js';
import type { NewSolver, Solver } from '../../engines/bounded/solver.js';
import type { Budget } from '../../explore/budget.js';
import { keepWithin, Stopped } from '../../explore/stopped.js';
import { Embedding } from './embedding.js';
import type { FormulaOperator } from './operators.js';
import { Skeleton } from './skeleton.js';
import type { Arena } from './structure.js';
import type { Candidate } from './term.js';

const CONFLICTS_BETWEEN_POLLS = 5000;

export interface SatSearch {
  operators: readonly FormulaOperator[];
  newSolver: NewSolver;
  budget: Budget;
}

function solve(solver: Solver, budget: Budget, describe: () => string): boolean {
  for (let conflicts = CONFLICTS_BETWEEN_POLLS; ; conflicts += CONFLICTS_BETWEEN_POLLS) {
    keepWithin(budget);
    budget.controls.progress(describe());
    const isSatisfiable = solver.solve([], conflicts);
    if (isSatisfiable !== undefined) return isSatisfiable;
    if (solver.stopped !== undefined) throw new Stopped(solver.stopped);
  }
}

/** The formulas of one size that separate every arena, none of which may have fairness. The list may grow meanwhile. */
export function* solveForSize(
  arenas: readonly Arena[],
  size: number,
  { operators, newSolver, budget }: SatSearch,
): Generator<Candidate> {
  const solver = newSolver(budget);
  try {
    const skeleton = new Skeleton(solver, arenas[0]!.atoms.length, operators, size);
    const embeddings: Embedding[] = [];
    for (
      let tried = 0;
      solve(solver, budget, () => `size ${size}: ${formatCount(tried)} proposals from the SAT solver`);
      tried++
    ) {
      const { terms, another } = skeleton.read();
      for (const arena of arenas.slice(embeddings.length)) embeddings.push(new Embedding(skeleton, arena));
      if (!embeddings.every((embedding) => embedding.confirms(terms))) continue;
      solver.add(another);
      yield terms.at(-1)!;
    }
  } finally {
    solver.dispose();
  }
}
