import type { Algebra } from '../../automaton/condition.js';
import { cached } from '../../automaton/lazy.js';
import { isPropositional } from '../../logic/classify.js';
import { binary, childrenOf, FALSE, type Formula, not, TRUE } from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { FormulaNumbering } from '../../logic/numbering.js';

/** What must be true at one position of a run, with no negation outside its leaves. */
type Requirement =
  { kind: 'leaf'; formula: Formula } | { kind: 'bit'; bit: number } | { kind: 'all' | 'any'; parts: Requirement[] };

/**
 * A `promise` that is set makes its claim a duty at the next position. A `record` may be set only where its claim
 * is true. A `recall` may be set only where its record was set one position before, or else if it is set `atStart`.
 */
type Bit = { kind: 'promise' | 'record'; claim: Requirement } | { kind: 'recall'; record: number; atStart: boolean };

/** How an engine represents one position. */
export interface TableauPosition<T> {
  algebra: Algebra<T>;
  /** A formula with no temporal operator, or one with a quantifier on top. */
  leaf(formula: Formula): T;
  bits: readonly T[];
}

const all = (...parts: Requirement[]): Requirement => ({ kind: 'all', parts });
const any = (...parts: Requirement[]): Requirement => ({ kind: 'any', parts });

/**
 * A path formula as a few bits beside each node (Clarke, Grumberg and Hamaguchi 1994, with past operators, and with
 * implications alone). A run satisfies it if the bits can follow the rules and meet each of the `eventualities`
 * infinitely often. Every run that begins with a path does if, at the end of that path, no promise is set.
 */
export class Tableau {
  private readonly bits: Bit[] = [];
  private readonly root: Requirement;
  private readonly untils: { promise: number; goal: Requirement }[] = [];
  private readonly numbering = new FormulaNumbering();
  private readonly claims = new Map<number, Requirement>();
  /** The formulas with a quantifier on top that it asks about. */
  readonly quantified: Formula[] = [];
  /** Whether some runs satisfy it that no finite path can show. */
  mayNeedLoop = false;

  constructor(readonly formula: Formula) {
    this.root = this.claimOf(formula);
  }

  get width(): number {
    return this.bits.length;
  }

  /** Indexes of bits. */
  get promises(): number[] {
    return [...this.bits.keys()].filter((bit) => this.bits[bit]!.kind === 'promise');
  }

  /** What the first position must satisfy. */
  firstRules<T>(here: TableauPosition<T>): T[] {
    const value = this.evaluator(here);
    const rules = this.bits.flatMap((bit, index) => {
      if (bit.kind === 'record') return [implies(here.algebra, here.bits[index]!, value(bit.claim))];
      return bit.kind === 'recall' && !bit.atStart ? [here.algebra.not(here.bits[index]!)] : [];
    });
    return [value(this.root), ...rules];
  }

  /** What any later position must satisfy, given the bits of the one before. */
  rules<T>(before: readonly T[], here: TableauPosition<T>): T[] {
    const value = this.evaluator(here);
    return this.bits.map((bit, index) =>
      bit.kind === 'recall'
        ? implies(here.algebra, here.bits[index]!, before[bit.record]!)
        : implies(here.algebra, (bit.kind === 'promise' ? before : here.bits)[index]!, value(bit.claim)),
    );
  }

  eventualities<T>(here: TableauPosition<T>): T[] {
    const value = this.evaluator(here);
    return this.untils.map(({ promise, goal }) => implies(here.algebra, here.bits[promise]!, value(goal)));
  }

  private evaluator<T>({ algebra, leaf, bits }: TableauPosition<T>): (claim: Requirement) => T {
    const known = new Map<Requirement, T>();
    const value = (claim: Requirement): T =>
      cached(known, claim, () => {
        if (claim.kind === 'leaf') return leaf(claim.formula);
        return claim.kind === 'bit' ? bits[claim.bit]! : algebra[claim.kind](claim.parts.map(value));
      });
    return value;
  }

  private claimOf(formula: Formula): Requirement {
    if (isPropositional(formula)) return { kind: 'leaf', formula };
    const top = exposeTop(formula);
    return cached(this.claims, this.numbering.of(top), () => this.expand(top));
  }

  private expand(top: Formula): Requirement {
    switch (top.kind) {
      case 'and':
        return all(this.claimOf(top.left), this.claimOf(top.right));
      case 'or':
        return any(this.claimOf(top.left), this.claimOf(top.right));
      case 'X':
        return this.add({ kind: 'promise', claim: this.claimOf(top.operand) });
      case 'F':
        return this.until(TRUE, top.operand, true);
      case 'U':
        return this.until(top.left, top.right, true);
      case 'G':
        return this.until(top.operand, FALSE, false);
      case 'W':
        return this.until(top.left, top.right, false);
      case 'R':
        return this.until(top.right, binary('and', top.left, top.right), false);
      case 'Y':
        return this.yesterday(top.operand, false);
      case 'O':
        return this.since(TRUE, top.operand, false);
      case 'S':
        return this.since(top.left, top.right, false);
      case 'H':
        return this.since(top.operand, FALSE, true);
      case 'not':
        return this.denial(top.operand);
      default:
        this.quantified.push(top);
        return { kind: 'leaf', formula: top };
    }
  }

  /** `Y` and `S` have no dual in the language. */
  private denial(denied: Formula): Requirement {
    const [first, second] = childrenOf(denied).map(not) as [Formula, Formula];
    return denied.kind === 'Y' ? this.yesterday(first, true) : this.since(second, binary('and', first, second), true);
  }

  private until(hold: Formula, goal: Formula, mustEnd: boolean): Requirement {
    const [holds, ends] = [this.claimOf(hold), this.claimOf(goal)];
    const promise = this.bits.length;
    const claim = any(ends, all(holds, { kind: 'bit', bit: promise }));
    this.add({ kind: 'promise', claim });
    if (mustEnd) this.untils.push({ promise, goal: ends });
    else this.mayNeedLoop = true;
    return claim;
  }

  private yesterday(formula: Formula, atStart: boolean): Requirement {
    const record = this.bits.push({ kind: 'record', claim: this.claimOf(formula) }) - 1;
    return this.add({ kind: 'recall', record, atStart });
  }

  /** With `atStart`, it is enough that `hold` has been true from the start. */
  private since(hold: Formula, origin: Formula, atStart: boolean): Requirement {
    const [holds, begins] = [this.claimOf(hold), this.claimOf(origin)];
    const before = this.add({ kind: 'recall', record: this.bits.length + 1, atStart });
    return this.add({ kind: 'record', claim: any(begins, all(holds, before)) });
  }

  private add(bit: Bit): Requirement {
    return { kind: 'bit', bit: this.bits.push(bit) - 1 };
  }
}

const implies = <T>(algebra: Algebra<T>, premise: T, conclusion: T): T =>
  algebra.any([algebra.not(premise), conclusion]);
