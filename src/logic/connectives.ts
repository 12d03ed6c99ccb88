import type { Algebra } from '../automaton/condition.js';
import type { Formula } from './formula.js';

/** Translates the Boolean connectives at the top of a formula, and asks `rest` about whatever is under them. */
export function foldConnectives<T>(formula: Formula, algebra: Algebra<T>, rest: (part: Formula) => T): T {
  const fold = (part: Formula) => foldConnectives(part, algebra, rest);
  const { kind } = formula;
  if (kind === 'constant') return formula.value ? algebra.all([]) : algebra.any([]);
  if (kind === 'not') return algebra.not(fold(formula.operand));
  if (kind !== 'and' && kind !== 'or' && kind !== 'implies' && kind !== 'iff') return rest(formula);
  const [left, right] = [fold(formula.left), fold(formula.right)];
  if (kind === 'and') return algebra.all([left, right]);
  if (kind === 'iff') return algebra.any([algebra.all([left, right]), algebra.not(algebra.any([left, right]))]);
  return algebra.any([kind === 'or' ? left : algebra.not(left), right]);
}

export const TRUTH: Algebra<boolean> = {
  not: (operand) => !operand,
  all: (parts) => !parts.includes(false),
  any: (parts) => parts.includes(true),
};
