import type { Algebra } from '../../automaton/condition.js';
import { type Budget, formatCount } from '../../explore/budget.js';
import { keepWithin, Stopped } from '../../explore/stopped.js';
import type { Literal, Solver } from './solver.js';

/** About a gigabyte in the solver. */
const MOST_CLAUSES = 8_000_000;
const CLAUSES_BETWEEN_POLLS = 1 << 12;
const LONGEST_PAIRWISE = 5;

/** Boolean gates as clauses (Tseitin 1968). A limit ends the work with `Stopped`. */
export class Circuit implements Algebra<Literal> {
  readonly true: Literal;
  private clauses = 0;

  constructor(
    private readonly solver: Solver,
    private readonly budget: Budget,
  ) {
    this.true = solver.variable();
    solver.add([this.true]);
  }

  readonly fresh = (): Literal => this.solver.variable();

  /** Requires that one of the literals be true. */
  clause(literals: readonly Literal[]): void {
    if (literals.includes(this.true)) return;
    if (++this.clauses % CLAUSES_BETWEEN_POLLS === 0) keepWithin(this.budget);
    if (this.clauses > MOST_CLAUSES) throw new Stopped(`the limit of ${formatCount(MOST_CLAUSES)} clauses was reached`);
    this.solver.add(literals);
  }

  not(literal: Literal): Literal {
    return -literal;
  }

  all(given: readonly Literal[]): Literal {
    if (given.includes(-this.true)) return -this.true;
    const parts = given.filter((part) => part !== this.true);
    if (parts.length < 2) return parts[0] ?? this.true;
    const gate = this.fresh();
    for (const part of parts) this.clause([-gate, part]);
    this.clause([gate, ...parts.map(this.not)]);
    return gate;
  }

  any(parts: readonly Literal[]): Literal {
    return -this.all(parts.map(this.not));
  }

  atMostOne(literals: readonly Literal[]): void {
    let group: Literal[] = [];
    for (const literal of literals) {
      if (group.length === LONGEST_PAIRWISE) group = [this.any(group)];
      for (const other of group) this.clause([-literal, -other]);
      group.push(literal);
    }
  }

  /** Fresh literals, of which exactly one is true. */
  oneOf(count: number): Literal[] {
    const literals = count === 1 ? [this.true] : Array.from({ length: count }, this.fresh);
    this.clause(literals);
    this.atMostOne(literals);
    return literals;
  }

  /** Requires two lists of literals to agree wherever `condition` is true. */
  equalIf(condition: Literal, one: readonly Literal[], other: readonly Literal[]): void {
    one.forEach((literal, index) => {
      this.clause([-condition, -literal, other[index]!]);
      this.clause([-condition, literal, -other[index]!]);
    });
  }

  differ(one: readonly Literal[], other: readonly Literal[]): Literal {
    const only = (a: Literal, b: Literal) => this.all([a, -b]);
    return this.any(one.flatMap((literal, index) => [only(literal, other[index]!), only(other[index]!, literal)]));
  }

  /** Undefined if it takes more than the allowed conflicts. */
  solve(assumptions: readonly Literal[], conflicts?: number): boolean | undefined {
    const answer = this.solver.solve(assumptions, conflicts);
    if (answer === undefined && this.solver.stopped !== undefined) throw new Stopped(this.solver.stopped);
    return answer;
  }

  readonly isTrue = (literal: Literal): boolean => this.solver.value(literal);
}
