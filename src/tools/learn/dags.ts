// Lists every formula with a given number of distinct subformulas, as a straight-line program: each line applies
// an operator to atoms or earlier lines. The lines' operands only ever increase, so a formula is met once.

import { formatCount } from '../../automaton/words.js';
import type { Budget } from '../../explore/budget.js';
import { keepWithin } from '../../explore/stopped.js';
import { type BitAlgebra, type Bits, sameBits } from './algebra.js';
import type { FormulaOperator } from './operators.js';
import { type Candidate, compose } from './term.js';

const WORK_BETWEEN_POLLS = 200_000;

interface Line {
  operator: FormulaOperator;
  left: number;
  right: number;
}

/** An operator, and whether its later operand comes first. */
interface OperatorUse {
  operator: FormulaOperator;
  swapped: boolean;
}

export class DagEnumeration {
  /** The formulas and parts of formulas evaluated so far. */
  tried = 0;
  /** Set this to end the enumeration once so many have been tried. */
  limit = Number.POSITIVE_INFINITY;
  /** Whether the size left no room for some formula. If not, a larger size has no more to offer. */
  wasCramped = false;
  private nextPoll = 0;
  /** Whether the latest line, which only the last can use, has been worked out on a few samples alone. */
  private isSketched = false;
  /** For the atoms, and then for the lines. */
  private readonly values: Bits[];
  private readonly uses: Int32Array;
  private readonly lines: Line[] = [];
  /** For operands that are one and the same, and for those that are not. `a U a` and its like are never smallest, but `a -> a` may be. */
  private readonly onOne: OperatorUse[];
  private readonly onTwo: OperatorUse[];

  constructor(
    private readonly algebra: BitAlgebra,
    operators: readonly FormulaOperator[],
    private readonly size: number,
    private readonly budget: Budget,
    private readonly onAnswer: (term: Candidate) => void,
  ) {
    this.values = [...algebra.atoms, ...Array.from({ length: size }, () => new Int32Array(algebra.words))];
    this.uses = new Int32Array(this.values.length);
    this.onOne = operators
      .filter(({ arity, kind }) => arity === 1 || kind === 'implies' || kind === 'iff')
      .map((operator) => ({ operator, swapped: false }));
    this.onTwo = operators
      .filter(({ arity }) => arity === 2)
      .flatMap((operator) => (operator.commutes ? [false] : [false, true]).map((swapped) => ({ operator, swapped })));
  }

  run(): void {
    this.wasCramped = this.size === 1;
    if (this.size > 1) this.extend(this.size, 0, 0, 0, 0);
    else
      for (const [atom, value] of this.algebra.atoms.entries()) if (this.algebra.separates(value)) this.onAnswer(atom);
  }

  /** `room` is how many more subformulas there must be, and `loose` how many lines nothing uses yet. The rest is where to go on from. */
  private extend(room: number, loose: number, fromHigh: number, fromLow: number, fromUse: number): void {
    const { uses } = this;
    const atoms = this.algebra.atoms.length;
    const next = atoms + this.lines.length;
    for (let high = fromHigh; high < next; high++) {
      for (let low = high === fromHigh ? fromLow : 0; low <= high && this.tried < this.limit; low++) {
        const highIsNew = uses[high] === 0 ? 1 : 0;
        const lowIsNew = low < high && uses[low] === 0 ? 1 : 0;
        const newAtoms = (high < atoms ? highIsNew : 0) + (low < atoms ? lowIsNew : 0);
        const roomLeft = room - 1 - newAtoms;
        const looseLeft = loose + 1 - (highIsNew + lowIsNew - newAtoms);
        this.wasCramped ||= roomLeft < looseLeft;
        // Each further line ties up at most one loose end.
        if (roomLeft < looseLeft - 1) continue;
        uses[high]!++;
        uses[low]!++;
        this.applyAll(roomLeft, looseLeft, high, low, high === fromHigh && low === fromLow ? fromUse : 0);
        uses[high]!--;
        uses[low]!--;
      }
    }
  }

  private applyAll(room: number, loose: number, high: number, low: number, fromUse: number): void {
    const { algebra, values, lines } = this;
    const choices = low === high ? this.onOne : this.onTwo;
    const next = algebra.atoms.length + lines.length;
    this.tried += choices.length - fromUse;
    if (this.tried >= this.nextPoll) this.poll();
    for (let use = fromUse; use < choices.length; use++) {
      const { operator, swapped } = choices[use]!;
      const left = swapped ? high : low;
      const right = swapped ? low : high;
      if (room === 0) {
        if (this.answers(operator, values[left]!, values[right]!))
          this.onAnswer(compose(operator, this.termAt(left), this.termAt(right)));
        continue;
      }
      this.isSketched = room === 1 && algebra.sketch !== undefined;
      (this.isSketched ? algebra.sketch! : algebra).apply(operator, values[left]!, values[right]!, values[next]!);
      if (!this.isSketched && this.repeats(next)) continue;
      lines.push({ operator, left, right });
      this.extend(room, loose, room === 1 ? next : high, room === 1 ? 0 : low, room === 1 ? 0 : use + 1);
      lines.pop();
      this.isSketched = false;
    }
  }

  private answers(operator: FormulaOperator, a: Bits, b: Bits): boolean {
    const { algebra, values, lines } = this;
    if (this.isSketched) {
      if (!algebra.sketch!.answers(operator, a, b)) return false;
      const last = lines.at(-1)!;
      algebra.apply(
        last.operator,
        values[last.left]!,
        values[last.right]!,
        values[algebra.atoms.length + lines.length - 1]!,
      );
      this.isSketched = false;
    }
    return algebra.answers(operator, a, b);
  }

  /** In a smallest formula no two parts have the same value, for the earlier one could serve as both. */
  private repeats(index: number): boolean {
    for (let other = 0; other < index; other++) if (sameBits(this.values[other]!, this.values[index]!)) return true;
    return false;
  }

  private termAt(index: number): Candidate {
    const atoms = this.algebra.atoms.length;
    if (index < atoms) return index;
    const { operator, left, right } = this.lines[index - atoms]!;
    return compose(operator, this.termAt(left), this.termAt(right));
  }

  private poll(): void {
    this.nextPoll = this.tried + WORK_BETWEEN_POLLS / Math.max(this.algebra.cost, this.algebra.words);
    keepWithin(this.budget, () => `size ${this.size}: ${formatCount(this.tried)} formulas tried`);
  }
}
