import { cached } from '../../automaton/lazy.js';
import { type BinaryKind, binary, type Formula, type UnaryKind, unary } from '../../logic/formula.js';
import type { Operator } from './operators.js';

/** A formula while it is searched for. A number is an atom's index. A unary operator has its operand on both sides. */
export type Term = number | { operator: Operator; left: Term; right: Term };

export const compose = (operator: Operator, left: Term, right: Term = left): Term => ({ operator, left, right });

/** A balanced tree, so that a long list is not a deep one. */
export function joined(operator: Operator, terms: readonly Term[]): Term {
  if (terms.length === 1) return terms[0]!;
  const half = Math.ceil(terms.length / 2);
  return compose(operator, joined(operator, terms.slice(0, half)), joined(operator, terms.slice(half)));
}

/** Computes a value for a term from those of its operands, once for each shared part. */
export function folding<T>(ofAtom: (atom: number) => T, combine: (operator: Operator, left: T, right: T) => T) {
  const known = new Map<Term, T>();
  const fold = (term: Term): T =>
    cached(known, term, () =>
      typeof term === 'number' ? ofAtom(term) : combine(term.operator, fold(term.left), fold(term.right)),
    );
  return fold;
}

export function toFormula(term: Term, atoms: readonly Formula[]): Formula {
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
export function sizeOf(term: Term): number {
  const numbers = new Map<string, number>();
  const numberOf = (key: string) => cached(numbers, key, () => numbers.size);
  folding(
    (atom) => numberOf(`${atom}`),
    ({ name }, left, right) => numberOf(`${name} ${left} ${right}`),
  )(term);
  return numbers.size;
}

/** The number of atoms and operators as it is written out. */
export function lengthOf(term: Term): number {
  return folding(
    () => 1,
    ({ arity }, left: number, right) => 1 + left + (arity === 2 ? right : 0),
  )(term);
}

/** Its length, and between equal lengths, how many temporal operators it has. */
export function effortOf(term: Term): number {
  return folding(
    () => 1,
    ({ arity, connective }, left: number, right) =>
      1 + left + (arity === 2 ? right : 0) + (connective ? 0 : arity / 100),
  )(term);
}

export function usesOnly(term: Term, operators: readonly Operator[]): boolean {
  return folding(
    () => true,
    (operator, left: boolean, right) => left && right && operators.includes(operator),
  )(term);
}
