import { type BitAlgebra, type Bits, hasBit, sameBits } from './algebra.js';
import { GraphAlgebra } from './graph-algebra.js';
import type { LassoAlgebra } from './lasso-algebra.js';
import type { FormulaOperator } from './operators.js';
import type { Arena } from './structure.js';

/** The parts of a value. */
interface ValueParts {
  runs: Bits;
  /** Nodes from which every run satisfies the formula, though perhaps not all such nodes. */
  must: Bits;
  /** All nodes from which some run satisfies it, and perhaps more. */
  may: Bits;
}

/**
 * LTL on models, as a filter in front of the model checker: a formula's value on some runs of the good models, and
 * its readings in CTL with A, and with E, before every operator. Only where the two readings agree does the value
 * tell all about the formula. Otherwise its last word is made unique, so that it equals no other.
 */
export class BoundingAlgebra implements BitAlgebra {
  readonly words: number;
  readonly cost: number;
  readonly atoms: Bits[];
  private readonly graph: GraphAlgebra;
  private readonly parts = new WeakMap<Bits, ValueParts>();
  private readonly readings = new Map<FormulaOperator, [every: FormulaOperator, some: FormulaOperator]>();
  private readonly result: Bits;
  private serial = 0;

  constructor(
    private readonly arena: Arena,
    private readonly runs: LassoAlgebra,
    operators: readonly FormulaOperator[],
  ) {
    this.graph = new GraphAlgebra(arena);
    this.words = runs.words + 2 * this.graph.words + 1;
    this.cost = runs.cost + this.graph.cost / 2;
    this.atoms = this.graph.atoms.map((nodes, atom) => Int32Array.from([...runs.atoms[atom]!, ...nodes, ...nodes, 0]));
    this.result = new Int32Array(this.words);
    for (const each of operators)
      this.readings.set(each, [
        { ...each, quantifier: 'A' },
        { ...each, quantifier: 'E' },
      ]);
  }

  apply(operator: FormulaOperator, a: Bits, b: Bits, into: Bits): void {
    const [left, right, result] = [this.partsOf(a), this.partsOf(b), this.partsOf(into)];
    this.runs.apply(operator, left.runs, right.runs, result.runs);
    this.bound(operator, left, right, result, 'must');
    this.bound(operator, left, right, result, 'may');
    this.serial = (this.serial % 0x7fffffff) + 1;
    into[this.words - 1] = sameBits(result.must, result.may) ? 0 : this.serial;
  }

  answers(operator: FormulaOperator, a: Bits, b: Bits): boolean {
    const [left, right, result] = [this.partsOf(a), this.partsOf(b), this.partsOf(this.result)];
    if (!this.runs.answers(operator, left.runs, right.runs)) return false;
    this.bound(operator, left, right, result, 'must');
    return this.mayFailOnEachBad(result);
  }

  separates(value: Bits): boolean {
    return this.runs.separates(this.partsOf(value).runs) && this.mayFailOnEachBad(this.partsOf(value));
  }

  private mayFailOnEachBad({ must }: ValueParts): boolean {
    return !this.arena.bad.some((group) => group.every((node) => hasBit(must, node)));
  }

  private bound(
    operator: FormulaOperator,
    left: ValueParts,
    right: ValueParts,
    result: ValueParts,
    side: 'must' | 'may',
  ): void {
    const other = side === 'must' ? 'may' : 'must';
    const into = result[side];
    if (operator.kind === 'iff') {
      const bothFalse = (word: number) => ~(left[other][word]! | right[other][word]!);
      const isNode = (word: number) =>
        32 * (word + 1) <= this.arena.graph.size ? -1 : (1 << this.arena.graph.size) - 1;
      for (const word of into.keys())
        into[word] = ((left[side][word]! & right[side][word]!) | bothFalse(word)) & isNode(word);
      return;
    }
    const negatesLeft = operator.kind === 'not' || operator.kind === 'implies';
    this.graph.apply(
      this.readings.get(operator)![side === 'must' ? 0 : 1],
      left[negatesLeft ? other : side],
      right[side],
      into,
    );
  }

  private partsOf(value: Bits): ValueParts {
    let parts = this.parts.get(value);
    if (!parts) {
      const [must, may] = [this.runs.words, this.runs.words + this.graph.words];
      parts = { runs: value.subarray(0, must), must: value.subarray(must, may), may: value.subarray(may, -1) };
      this.parts.set(value, parts);
    }
    return parts;
  }
}
