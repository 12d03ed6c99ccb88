// The syntactic half of Neider and Gavran's encoding: the solver's choices spell out a formula as a DAG.
import type { Literal, Solver } from '../../engines/bounded/solver.js';
import type { FormulaOperator } from './operators.js';
import { type Candidate, compose } from './term.js';

/** The choices for one subformula. Its operands are earlier ones, and the last is the whole formula. */
interface SubformulaSlot {
  isAtom: Literal;
  atom: Literal[];
  operator: Literal[];
  left: Literal[];
  /** The same as `left` under a unary operator. */
  right: Literal[];
  uses: Literal[];
}

export class Skeleton {
  readonly slots: SubformulaSlot[] = [];

  constructor(
    readonly solver: Solver,
    atoms: number,
    readonly operators: readonly FormulaOperator[],
    size: number,
  ) {
    const fresh = (length: number) => Array.from({ length }, () => solver.variable());
    for (let index = 0; index < size; index++) {
      const [left, right, uses] = [fresh(index), fresh(index), fresh(index)];
      const slot = {
        isAtom: solver.variable(),
        atom: fresh(atoms),
        operator: fresh(operators.length),
        left,
        right,
        uses,
      };
      this.exactlyOne([-slot.isAtom, ...slot.atom]);
      for (const choices of [slot.operator, left, right]) this.exactlyOne([slot.isAtom, ...choices]);
      uses.forEach((used, operand) => {
        solver.add([-used, left[operand]!, right[operand]!]);
        solver.add([used, -left[operand]!]);
        solver.add([used, -right[operand]!]);
      });
      this.limitOperands(slot);
      if (index > 0) this.order(this.slots[index - 1]!, slot);
      this.slots.push(slot);
    }
    for (let index = 0; index < size - 1; index++)
      solver.add(this.slots.slice(index + 1).map(({ uses }) => uses[index]!));
  }

  /** The subformulas in the solver's answer, and a clause that rules the answer out. */
  read(): { terms: Candidate[]; another: Literal[] } {
    const [terms, another]: [Candidate[], Literal[]] = [[], []];
    const chosen = (choices: readonly Literal[]) => {
      const index = choices.findIndex((literal) => this.solver.value(literal));
      another.push(-choices[index]!);
      return index;
    };
    for (const { isAtom, atom, operator, left, right } of this.slots) {
      if (this.solver.value(isAtom)) terms.push(chosen(atom));
      else terms.push(compose(this.operators[chosen(operator)]!, terms[chosen(left)]!, terms[chosen(right)]!));
    }
    return { terms, another };
  }

  private exactlyOne(literals: readonly Literal[]): void {
    this.solver.add(literals);
    literals.forEach((one, index) => {
      for (const other of literals.slice(0, index)) this.solver.add([-one, -other]);
    });
  }

  /** Rules out what a smallest formula never has: `!!a`, `F F a`, `a & a`, and one of `a & b` and `b & a`. */
  private limitOperands({ operator, left, right }: SubformulaSlot): void {
    const { solver } = this;
    this.operators.forEach(({ arity, kind, commutes }, index) => {
      const other = -operator[index]!;
      left.forEach((isLeft, operand) => {
        if (arity === 1) solver.add([other, -isLeft, right[operand]!]);
        else if (kind !== 'implies' && kind !== 'iff') solver.add([other, -isLeft, -right[operand]!]);
        if (commutes) solver.add([other, -isLeft, ...right.slice(operand)]);
        if (arity === 1 && kind !== 'X') solver.add([other, -isLeft, -this.slots[operand]!.operator[index]!]);
      });
    });
  }

  /** Of the many numberings of one DAG: atoms come first, in order, and then the later operand never decreases. */
  private order(before: SubformulaSlot, slot: SubformulaSlot): void {
    this.solver.add([-slot.isAtom, before.isAtom]);
    for (const [atom, literal] of slot.atom.entries()) this.solver.add([-literal, ...before.atom.slice(0, atom)]);
    for (const [operand, used] of before.uses.entries()) this.solver.add([-used, ...slot.uses.slice(operand)]);
  }
}
