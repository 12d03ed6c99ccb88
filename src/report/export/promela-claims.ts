import { cached } from '../../automaton/lazy.js';
import { isMonitored, looksAhead } from '../../check/ltl/tense.js';
import { isPast, isPropositional } from '../../logic/classify.js';
import { foldConnectives } from '../../logic/connectives.js';
import { childrenOf, type Formula, subformulas } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { asLtl } from './linear.js';
import type { Script } from './script.js';

const SIGNS: Partial<Record<Formula['kind'], string>> = {
  not: '!',
  and: '&&',
  or: '||',
  implies: '->',
  iff: '<->',
  F: '<>',
  G: '[]',
  R: 'V',
};

const nextDepth = (formula: Formula): number =>
  Number(formula.kind === 'X') + Math.max(0, ...childrenOf(formula).map(nextDepth));

/**
 * Writes properties as `ltl` claims over bits that every step brings up to date. SPIN's translator takes only short
 * formulas and knows no past operator, so whatever the run so far settles becomes one bit.
 */
export class Claims {
  readonly declarations: string[] = [];
  /** In the order in which they must be made. */
  readonly updates: string[] = [];
  private readonly bits = new Map<string, string>();

  constructor(private readonly script: Script) {}

  /** Undefined for a property that LTL cannot express. The first state of a Promela model comes before the start. */
  claimFor(written: Formula): string | undefined {
    const formula = asLtl(written);
    if (!formula || subformulas(formula).some((part) => isPast(part) && !isMonitored(part))) return undefined;
    const fair = this.script.fairness().map((constraint) => `([] (<> ${this.bit(constraint, () => constraint)}))`);
    const delay = nextDepth(formula);
    const [now, before] = [delay, delay + 1].map((steps) => this.delayed('has_started', steps));
    const isFirst = this.script.all([now!, this.script.not(before!)]);
    const claim = `[] (${this.bit(isFirst, () => isFirst)} -> ${this.text(formula, delay)})`;
    return fair.length > 0 ? `(${fair.join(' && ')}) -> (${claim})` : claim;
  }

  /** SPIN is usually built without `X`. So the claim is read some steps late, and looks back where it would look ahead. */
  private text(formula: Formula, delay: number): string {
    if (!looksAhead(formula)) {
      const value = this.value(formula);
      return this.delayed(
        this.bit(value, () => value),
        delay,
      );
    }
    if (formula.kind === 'X') return this.text(formula.operand, delay - 1);
    const sign = SIGNS[formula.kind] ?? formula.kind;
    const [left, right] = childrenOf(formula).map((child) => this.text(child, delay));
    if (right === undefined) return `(${sign} ${left})`;
    return formula.kind === 'W' ? `(${right} V (${left} || ${right}))` : `(${left} ${sign} ${right})`;
  }

  /** What an expression was so many steps ago, and false before that. */
  private delayed(value: string, steps: number): string {
    if (steps === 0) return value;
    const earlier = this.delayed(value, steps - 1);
    const name = this.bit(`Y ${earlier}`, (self) => `${self}_next`);
    cached(this.bits, `next ${earlier}`, () => this.declare(`${name}_next`, earlier, 0));
    return name;
  }

  private value(formula: Formula): string {
    const { script } = this;
    return foldConnectives(formula, script, (part) =>
      isPropositional(part) ? script.truth(part) : this.monitor(part),
    );
  }

  private monitor(formula: Formula): string {
    const { script } = this;
    const [a, b] = childrenOf(formula).map((child) => this.value(child)) as [string, string];
    const key = `past ${print(formula)}`;
    if (formula.kind === 'O') return this.bit(key, (self) => script.any([self, a]));
    if (formula.kind === 'H') return this.bit(key, (self) => script.all([self, a]), 1);
    if (formula.kind === 'S') return this.bit(key, (self) => script.any([b, script.all([a, self])]));
    return this.delayed(a, 1);
  }

  private bit(key: string, update: (self: string) => string, first = 0): string {
    return cached(this.bits, key, () => {
      const name = `fact_${this.bits.size + 1}`;
      return this.declare(name, update(name), first);
    });
  }

  private declare(name: string, value: string, first: number): string {
    this.declarations.push(`bit ${name} = ${first};`);
    this.updates.push(`${name} = ${value}`);
    return name;
  }
}
