import { cached } from '../../automaton/lazy.js';
import { type BinaryKind, binary, type Formula, type UnaryKind, unary } from '../../logic/formula.js';
import type { FormulaOperator } from './operators.js';

/** A formula while it is searched for. A number is an atom's index. A unary operator has its operand on both sides. */
export type Candidate = number | { operator: FormulaOperator; left: Candidate; right: Candidate };

export const compose = (operator: FormulaOperator, left: Candidate, right: Candidate = left): Candidate => ({
  operator,
  left,
  right,
});

/** A balanced tree, so that a long list is not a deep one. */
export function joined(operator: FormulaOperator, terms: readonly Candidate[]): Candidate {
  if (terms.length === 1) return terms[0]!;
  const half = Math.ceil(terms.length / 2);
  return compose(operator, joined(operator, terms.slice(0, half)), joined(operator, terms.slice(half)));
}

/** Computes a value for a term from those of its operands, once for each shared part. */
export function folding<T>(ofAtom: (atom: number) => T, combine: (operator: FormulaOperator, left: T, right: T) => T) {
  const known = new Map<Candidate, T>();
  const fold = (term: Candidate): T =>
    cached(known, term, () =>
      typeof term === 'number' ? ofAtom(term) : combine(term.operator, fold(term.left), fold(term.right)),
    );
  return fold;
}

export function toFormula(term: Candidate, atoms: readonly Formula[]): Formula {
  const fold = folding<Formula>(
    (atom) => atoms[atom]!,
    ({ kind, arity, quantifier }, left, right) => {
      const path = arity === 1 ? unary(kind as UnaryKind, left) : binary(kind as BinaryKind, left, right);
      return quantifier ? unary(quantifier, path) : path;
    },
  );
  return fold(term);
}

/** The number of distinct subformulas. */
export function sizeOf(term: Candidate): number {
  const numbers = new Map<string, number>();
  const numberOf = (key: string) => cached(numbers, key, () => numbers.size);
  folding(
    (atom) => numberOf(`${atom}`),
    ({ name }, left, right) => numberOf(`${name} ${left} ${right}`),
  )(term);
  return numbers.size;
}

/** The number of atoms and operators as it is written out. */
export function lengthOf(term: Candidate): number {
  return folding(
    () => 1,
    ({ arity }, left: number, right) => 1 + left + (arity === 2 ? right : 0),
  )(term);
}

/** Its length, and between equal lengths, how many temporal operators it has. */
export function effortOf(term: Candidate): number {
  return folding(
    () => 1,
    ({ arity, connective }, left: number, right) =>
      1 + left + (arity === 2 ? right : 0) + (connective ? 0 : arity / 100),
  )(term);
}

export function usesOnly(term: Candidate, operators: readonly FormulaOperator[]): boolean {
  return folding(
    () => true,
    (operator, left: boolean, right) => left && right && operators.includes(operator),
  )(term);
}
