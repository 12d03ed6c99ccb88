import type { Cadical } from 'cadical-wasm';
import { startWebAssembly } from '../../automaton/web-assembly.js';
import type { Budget } from '../../explore/budget.js';

/** A variable, numbered from 1, or its negative for its negation. */
export type Literal = number;

/** An incremental SAT solver: clauses stay for good, and assumptions hold for one call. */
export class Solver {
  /** Why the last call of `solve` gave no answer, as a clause. */
  stopped: string | undefined;
  private variables = 0;

  constructor(
    private readonly cadical: Cadical,
    private readonly budget: Budget,
  ) {
    cadical.setTerminate(() => {
      this.stopped ??= budget.stop();
      return this.stopped !== undefined;
    });
  }

  variable(): Literal {
    return ++this.variables;
  }

  add(clause: readonly Literal[]): void {
    this.cadical.addClause(clause);
  }

  /** Whether the clauses and assumptions can all be true. Undefined if the budget or the allowed conflicts ran out. */
  solve(assumptions: readonly Literal[] = [], conflicts?: number): boolean | undefined {
    this.stopped = this.budget.stop();
    if (this.stopped !== undefined) return undefined;
    this.cadical.ensureVars(this.variables);
    const status = this.cadical.solve({ assumptions, ...(conflicts !== undefined && { conflicts }) });
    return status === 'unknown' ? undefined : status === 'satisfiable';
  }

  /** Only after `solve` gave true, and before the next clause is added. */
  value(literal: Literal): boolean {
    return this.cadical.value(Math.abs(literal)) === literal > 0;
  }

  /** The assumptions that were to blame. Only after `solve` gave false. */
  core(): Literal[] {
    return this.cadical.failedAssumptions();
  }

  /** Frees the solver's memory, which is outside the JavaScript heap. */
  dispose(): void {
    this.cadical.dispose();
  }
}

export type NewSolver = (budget: Budget) => Solver;

/** Loads CaDiCaL. After that, solvers are made and used synchronously. */
export async function loadSolver(): Promise<NewSolver> {
  const { Cadical, loadCadical } = await import('cadical-wasm');
  const module = await startWebAssembly('The SAT solver', loadCadical);
  return (budget) => new Solver(new Cadical(module, { quiet: true }), budget);
}
