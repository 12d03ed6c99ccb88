// Forgetting by rewriting. Up to bisimulation a model is a tree whose branches can be copied at will, so parts of a
// formula that speak of different nodes can each give the forgotten atom the values that they need.
import { KripkitError } from '../../automaton/errors.js';
import { isQuantified } from '../../logic/classify.js';
import {
  atomsOf,
  childrenOf,
  FALSE,
  type Formula,
  mapChildren,
  partsOf,
  subformulas,
  TRUE,
  unary,
} from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { junction, normalised, quantify } from './simplify.js';

const MOST_REWRITTEN_SUBFORMULAS = 200_000;

/** The operands of `AG`, `EX` and their like among some conjuncts. */
function operandsOf(operator: string, conjuncts: readonly Formula[]): Formula[] {
  return conjuncts.flatMap((each) =>
    isQuantified(each) && each.kind + childrenOf(each)[0]!.kind === operator ? childrenOf(childrenOf(each)[0]!) : [],
  );
}

const always = (formula: Formula) => quantify('A', unary('G', formula));

/** Removes one atom from normalised CTL formulas. A result always follows from its formula. */
export class Elimination {
  /** Whether every result so far says all that its formula says about the other atoms. */
  isExact = true;
  private rewritten = 0;

  constructor(private readonly atom: string) {}

  from(formula: Formula): Formula {
    const all = subformulas(formula);
    this.rewritten += all.length;
    if (this.rewritten > MOST_REWRITTEN_SUBFORMULAS) {
      throw new KripkitError('too-large', `Forgetting ${this.atom} makes the formula too large.`);
    }
    const uses = all.filter((each) => this.isTheAtom(each)).length;
    const negated = all.filter((each) => each.kind === 'not' && this.isTheAtom(each.operand)).length;
    if (negated === 0 || negated === uses) return this.assume(formula, negated === 0);
    if (this.isLocal(formula)) return junction('or', [this.assume(formula, false), this.assume(formula, true)]);

    const conjuncts = partsOf('and', formula);
    const involved = conjuncts.filter((each) => this.isIn(each));
    return junction('and', [...conjuncts.filter((each) => !this.isIn(each)), this.fromAll(involved)]);
  }

  private fromAll(conjuncts: readonly Formula[]): Formula {
    const choice = conjuncts.find((each) => each.kind === 'or' && !this.isLocal(each));
    if (choice) {
      const rest = conjuncts.filter((each) => each !== choice);
      const cases = partsOf('or', choice).map((option) => this.from(junction('and', [...rest, option])));
      return junction('or', cases);
    }
    if (conjuncts.length === 1) return this.fromQuantified(conjuncts[0]!);

    const now = conjuncts.filter((each) => this.isLocal(each));
    const [invariants, everyNext, someNext, goals] = ['AG', 'AX', 'EX', 'EF'].map((operator) =>
      operandsOf(operator, conjuncts),
    ) as [Formula[], Formula[], Formula[], Formula[]];
    const invariant = junction('and', invariants);
    if (invariants.length === conjuncts.length) return this.from(always(invariant));
    if (
      this.isLocal(invariant) &&
      now.length + invariants.length + everyNext.length + someNext.length === conjuncts.length
    ) {
      const after = (...more: Formula[]) => this.from(junction('and', [...more, ...everyNext, always(invariant)]));
      return junction('and', [
        this.from(junction('and', [...now, invariant])),
        quantify('A', unary('X', after())),
        ...someNext.map((each) => quantify('E', unary('X', after(each)))),
      ]);
    }
    if (this.isLocal(invariant) && goals.length === 1 && invariants.length + 1 === conjuncts.length) {
      const goal = this.from(junction('and', [goals[0]!, always(invariant)]));
      return junction('and', [this.from(always(invariant)), quantify('E', unary('F', goal))]);
    }
    this.isExact = false;
    return junction(
      'and',
      conjuncts.map((each) => this.from(each)),
    );
  }

  /** What must hold all along a path may speak only of its own node. What holds at the end has a subtree to itself. */
  private fromQuantified(formula: Formula): Formula {
    const path = childrenOf(formula)[0]!;
    if (path.kind !== 'X' && path.kind !== 'F' && !this.isLocal(childrenOf(path)[0]!)) this.isExact = false;
    return quantify(
      formula.kind as 'A' | 'E',
      mapChildren(path, (each) => this.from(each)),
    );
  }

  private assume(formula: Formula, value: boolean): Formula {
    return normalised(formula, (atom) => (this.isTheAtom(atom) ? (value ? TRUE : FALSE) : atom));
  }

  private isTheAtom(formula: Formula): boolean {
    return childrenOf(formula).length === 0 && print(formula) === this.atom;
  }

  private isIn(formula: Formula): boolean {
    return atomsOf(formula).some((each) => this.isTheAtom(each));
  }

  /** Whether the atom is read only at the node where the formula is. */
  private isLocal(formula: Formula): boolean {
    return isQuantified(formula) ? !this.isIn(formula) : childrenOf(formula).every((each) => this.isLocal(each));
  }
}
