import { cached } from '../automaton/lazy.js';
import { childrenOf, type Formula } from './formula.js';
import { print } from './print.js';

/** Gives equal formulas equal numbers, so that work on a repeated subformula is done once. */
export class FormulaNumbering {
  private readonly byKey = new Map<string, number>();
  private readonly byIdentity = new WeakMap<Formula, number>();

  of(formula: Formula): number {
    let number = this.byIdentity.get(formula);
    if (number === undefined) {
      const parts = childrenOf(formula).map((child) => this.of(child));
      const grade =
        formula.kind === 'graded'
          ? formula.quantifier + formula.grade
          : formula.kind === 'within'
            ? formula.milliseconds
            : '';
      number = cached(
        this.byKey,
        `${formula.kind}${grade} ${parts.length ? parts : print(formula)}`,
        () => this.byKey.size,
      );
      this.byIdentity.set(formula, number);
    }
    return number;
  }
}
