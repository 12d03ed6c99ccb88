import { once } from '../../automaton/lazy.js';
import type { Bitwise, FormulaOperator } from './operators.js';
import type { Arena } from './structure.js';
import { type Candidate, folding } from './term.js';

/** A formula's truth value at every node, one bit for each. */
export type Bits = Int32Array;

/** What enumeration needs: formulas with equal bits can stand in for each other inside any larger one. */
export interface BitAlgebra {
  readonly words: number;
  /** Roughly what one `apply` costs, in operations on a word. */
  readonly cost: number;
  readonly atoms: readonly Bits[];
  apply(operator: FormulaOperator, a: Bits, b: Bits, into: Bits): void;
  /** Whether the operator over these operands could be an answer. */
  answers(operator: FormulaOperator, a: Bits, b: Bits): boolean;
  /** The same on a few of the samples, whose bits come first. What is no answer there is none at all. */
  readonly sketch?: Pick<BitAlgebra, 'apply' | 'answers'> | undefined;
  /** Whether a formula with this value could be an answer. */
  separates(value: Bits): boolean;
}

export const hasBit = (bits: Bits, index: number): boolean => (bits[index >> 5]! & (1 << index)) !== 0;

export function setBit(bits: Bits, index: number): void {
  bits[index >> 5]! |= 1 << index;
}

export function sameBits(a: Bits, b: Bits): boolean {
  for (let word = 0; word < a.length; word++) if (a[word] !== b[word]) return false;
  return true;
}

/** An algebra in which each good or bad node has one bit, and its answers are exact. */
export abstract class NodeAlgebra implements BitAlgebra {
  abstract readonly words: number;
  abstract readonly cost: number;
  abstract readonly atoms: readonly Bits[];
  /** The bits that stand for a node. The others stay 0. */
  protected abstract readonly full: Bits;

  constructor(readonly arena: Arena) {}

  abstract bitOf(node: number): number;
  abstract apply(operator: FormulaOperator, a: Bits, b: Bits, into: Bits): void;
  abstract answers(operator: FormulaOperator, a: Bits, b: Bits): boolean;

  separates(value: Bits): boolean {
    const isTrue = (node: number) => hasBit(value, this.bitOf(node));
    return this.arena.good.every(isTrue) && !this.arena.bad.some((group) => group.every(isTrue));
  }

  /** The bits that an answer has set, and those that it has clear. */
  protected readonly demands = once(() => {
    const [mustBeTrue, mustBeFalse] = [new Int32Array(this.words), new Int32Array(this.words)];
    for (const node of this.arena.good) setBit(mustBeTrue, this.bitOf(node));
    for (const group of this.arena.bad) if (group.length === 1) setBit(mustBeFalse, this.bitOf(group[0]!));
    return { mustBeTrue, mustBeFalse };
  });

  /** Whether the operands' values at the samples' own nodes, within the first `words`, already show that it is no answer. */
  protected isRuledOut({ connective, until }: FormulaOperator, a: Bits, b: Bits, words: number): boolean {
    const known = connective ?? until?.goal;
    if (!known) return false;
    const { mustBeTrue, mustBeFalse } = this.demands();
    const wanted = until?.negated ? mustBeFalse : mustBeTrue;
    const unwanted = until?.negated ? mustBeTrue : mustBeFalse;
    for (let word = 0; word < words; word++) {
      const atLeast = known.of(a[word]!, b[word]!);
      const atMost = until ? atLeast | until.hold.of(a[word]!, b[word]!) : atLeast;
      if ((wanted[word]! & ~atMost) | (unwanted[word]! & atLeast)) return true;
    }
    return false;
  }

  protected combine(bitwise: Bitwise, a: Bits, b: Bits, into: Bits): void {
    const { full } = this;
    for (let word = 0; word < full.length; word++) into[word] = bitwise.of(a[word]!, b[word]!) & full[word]!;
  }
}

export function evaluator(algebra: BitAlgebra): (term: Candidate) => Bits {
  return folding(
    (atom) => algebra.atoms[atom]!,
    (operator, left, right) => {
      const value = new Int32Array(algebra.words);
      algebra.apply(operator, left, right, value);
      return value;
    },
  );
}
