import { VectorTable } from '../../automaton/vector-table.js';
import type { Budget } from '../../explore/budget.js';
import type { BitAlgebra, Bits } from './algebra.js';
import type { FormulaOperator } from './operators.js';
import { type Candidate, compose } from './term.js';

const MOST_ENTRIES = 30_000;
const MOST_WORDS = 4_000_000;
const MOST_WORK = 40_000_000;

export interface BankEntry {
  term: Candidate;
  value: Bits;
  /** The number of atoms and operators as it is written out. */
  length: number;
}

interface BankScope {
  /** A factor on the usual amount of work. */
  effort?: number;
  /** Where an atom stands for a longer formula. */
  atomLengths?: readonly number[];
}

/** The shortest formula for each value, shortest first, as far as a fixed amount of work goes. */
export class Bank {
  readonly entries: BankEntry[] = [];
  /** The shortest formula that separates, if one was met. */
  answer: Candidate | undefined;
  /** Whether the entries hold every value that any formula has. */
  isClosed = false;
  private readonly byLength: BankEntry[][] = [[]];
  private readonly seen: VectorTable;
  private work = 0;

  constructor(
    private readonly algebra: BitAlgebra,
    operators: readonly FormulaOperator[],
    budget: Budget,
    private readonly scope: BankScope = {},
  ) {
    this.seen = new VectorTable(algebra.words);
    const atomLengths = scope.atomLengths ?? algebra.atoms.map(() => 1);
    const value = new Int32Array(algebra.words);
    let nextLook = 0;
    for (let length = 1; length <= Math.max(2 * (this.entries.at(-1)?.length ?? 0) + 1, ...atomLengths); length++) {
      this.byLength.push([]);
      for (const [atom, own] of atomLengths.entries())
        if (own === length) this.offer(algebra.atoms[atom]!, length, () => atom);
      for (const operator of operators) {
        for (const [left, right] of this.operands(operator, length)) {
          if (this.answer !== undefined || this.isFull) return;
          if (this.work >= nextLook) {
            if (budget.stop(() => `formulas of length ${length}`)) return;
            nextLook = this.work + MOST_WORK / 200;
          }
          this.work += 20 + algebra.words + (operator.connective ? 0 : Math.max(algebra.cost, 2 * algebra.words));
          algebra.apply(operator, left.value, right.value, value);
          this.offer(value, length, () => compose(operator, left.term, right.term));
        }
      }
    }
    this.isClosed = true;
  }

  private get isFull(): boolean {
    const { length } = this.entries;
    return (
      Math.max(this.work / MOST_WORK, length / MOST_ENTRIES, (length * this.algebra.words) / MOST_WORDS) >
      (this.scope.effort ?? 1)
    );
  }

  private *operands({ arity, commutes }: FormulaOperator, length: number): Generator<[BankEntry, BankEntry]> {
    if (arity === 1) for (const only of this.byLength[length - 1]!) yield [only, only];
    for (let first = 1; arity === 2 && first <= (commutes ? (length - 1) / 2 : length - 2); first++) {
      for (const left of this.byLength[first]!)
        for (const right of this.byLength[length - 1 - first]!) yield [left, right];
    }
  }

  private offer(value: Bits, length: number, term: () => Candidate): void {
    if (this.seen.intern(value) < this.entries.length) return;
    const entry = { term: term(), value: value.slice(), length };
    this.entries.push(entry);
    this.byLength[length]!.push(entry);
    if (this.algebra.separates(value)) this.answer ??= entry.term;
  }
}
