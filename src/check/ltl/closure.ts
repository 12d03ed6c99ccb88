import { cached } from '../../automaton/lazy.js';
import { isStateFormula } from '../../logic/classify.js';
import { binary, FALSE, type Formula, not, TRUE } from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { FormulaNumbering } from '../../logic/numbering.js';
import { print } from '../../logic/print.js';

type Shape =
  | { kind: 'constant'; value: boolean }
  | /** True at the start of a run, and nowhere else. */ { kind: 'first' }
  | { kind: 'letter'; index: number }
  | { kind: 'and' | 'or'; left: Subformula; right: Subformula }
  | { kind: 'next' | 'previous'; operand: Subformula }
  | /** A `weak` one is also true if `hold` never ends. */ {
      kind: 'until' | 'since';
      weak: boolean;
      hold: Subformula;
      goal: Subformula;
    };

/** A subformula in negation normal form, with the formula that it came from. Its parts have lower ids. */
export type Subformula = Shape & { id: number; formula: Formula };

export function partsWithin(shape: Shape): Subformula[] {
  if ('left' in shape) return [shape.left, shape.right];
  if ('hold' in shape) return [shape.hold, shape.goal];
  return 'operand' in shape ? [shape.operand] : [];
}

/**
 * A path formula in negation normal form over few operators, with equal parts shared. What lies below the temporal
 * operators is left whole, as letters. A letter and its negation are two letters, so that both may be unknown.
 */
export class FormulaClosure {
  readonly parts: Subformula[] = [];
  readonly letters: Formula[] = [];
  readonly first: Subformula;
  readonly root: Subformula;
  private readonly numbering = new FormulaNumbering();
  private readonly byFormula = new Map<number, Subformula>();
  private readonly byShape = new Map<string, Subformula>();

  constructor(
    path: Formula,
    private readonly isLetter: (formula: Formula) => boolean = isStateFormula,
  ) {
    this.first = this.share({ kind: 'first' }, not({ kind: 'Y', operand: TRUE }));
    this.root = this.partOf(path);
  }

  private partOf(formula: Formula): Subformula {
    return cached(this.byFormula, this.numbering.of(formula), () => this.share(this.shapeOf(formula), formula));
  }

  private shapeOf(formula: Formula): Shape {
    const top = exposeTop(formula);
    if (top.kind === 'constant') return top;
    if (this.isLetter(formula)) return { kind: 'letter', index: this.letters.push(formula) - 1 };
    const span = (kind: 'until' | 'since', weak: boolean, hold: Formula, goal: Formula): Shape => ({
      kind,
      weak,
      hold: this.partOf(hold),
      goal: this.partOf(goal),
    });
    switch (top.kind) {
      case 'and':
      case 'or':
        return { kind: top.kind, left: this.partOf(top.left), right: this.partOf(top.right) };
      case 'X':
      case 'Y':
        return { kind: top.kind === 'X' ? 'next' : 'previous', operand: this.partOf(top.operand) };
      case 'F':
      case 'O':
        return span(top.kind === 'F' ? 'until' : 'since', false, TRUE, top.operand);
      case 'G':
      case 'H':
        return span(top.kind === 'G' ? 'until' : 'since', true, top.operand, FALSE);
      case 'U':
      case 'W':
      case 'S':
        return span(top.kind === 'S' ? 'since' : 'until', top.kind === 'W', top.left, top.right);
      case 'R':
        return span('until', true, top.right, binary('and', top.left, top.right));
      default: {
        const denied = top.kind === 'not' ? top.operand : top;
        if (denied.kind === 'Y')
          return { kind: 'or', left: this.first, right: this.partOf({ kind: 'Y', operand: not(denied.operand) }) };
        if (denied.kind !== 'S') throw new Error(`${print(formula)} is not a path formula.`);
        return span('since', true, not(denied.right), binary('and', not(denied.left), not(denied.right)));
      }
    }
  }

  private share(shape: Shape, formula: Formula): Subformula {
    const key = JSON.stringify(shape, (name, value) => (name !== '' && typeof value === 'object' ? value.id : value));
    return cached(this.byShape, key, () => {
      const part = { ...shape, id: this.parts.length, formula };
      this.parts.push(part);
      return part;
    });
  }
}
