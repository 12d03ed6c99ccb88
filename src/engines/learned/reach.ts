// Symbolic reachability that learns the transition relation as it goes (Blom and van de Pol 2008). Each trigger is run on
// one reachable state that none of its rules covers yet, and the new rule covers all that agree with that on what it read.
import type { Condition } from '../../automaton/condition.js';
import { cached } from '../../automaton/lazy.js';
import type { Budget } from '../../explore/budget.js';
import { countOf, pick } from '../symbolic/bdd/inspect.js';
import { type BddLimits, type Cell, Manager } from '../symbolic/bdd/manager.js';
import { type Bdd, ZERO } from '../symbolic/bdd/nodes.js';
import { toCondition } from '../symbolic/eliminate.js';
import { Encoding, twinOf } from '../symbolic/encoding.js';
import type { Rule, Rules, Valuation } from './rules.js';

/** The pairs of states of those rules that write the same factors. */
interface Piece {
  pairs: Cell;
  bits: Cell;
  twins: Cell;
}

class LearnedTrigger {
  readonly pieces = new Map<string, Piece>();
  readonly touched = new Set<number>();
  readonly written = new Set<number>();

  constructor(readonly covered: Cell) {}

  /** If not, neither can undo the other's work. */
  interferesWith(other: LearnedTrigger): boolean {
    const disturbs = (a: LearnedTrigger, b: LearnedTrigger) => [...a.written].some((factor) => b.touched.has(factor));
    return other === this || disturbs(this, other) || disturbs(other, this);
  }
}

/** Thrown when a factor takes more values than it has bits for. */
export class OutOfBits extends Error {
  constructor(readonly factor: number) {
    super();
  }
}

export class LearningSearch {
  private readonly bdd: Manager;
  private readonly encoding: Encoding;
  private readonly triggers: LearnedTrigger[];
  private readonly reached: Cell;

  /** `room` is the number of values that each factor has bits for. */
  constructor(
    private readonly rules: Rules,
    private readonly room: readonly number[],
    budget: Budget,
    limits: BddLimits,
  ) {
    const bdd = new Manager(budget, limits);
    this.bdd = bdd;
    const variables = room.map((count) => ({ name: '', values: new Array<string>(count).fill('') }));
    this.encoding = new Encoding(bdd, variables, [...variables.keys()]);
    this.triggers = rules.byTrigger.map(() => new LearnedTrigger(bdd.cell(ZERO)));
    this.reached = bdd.cell(bdd.any(rules.starts.map(({ values }) => this.cube(new Map(values.entries())))));
    for (const [index, known] of rules.byTrigger.entries())
      for (const rule of known) bdd.briefly(() => this.add(this.triggers[index]!, rule));
  }

  /**
   * The reachable states. Whenever a trigger finds new ones, the earlier triggers that it may have disturbed go first:
   * that keeps the set close to a product, where rounds of all triggers would make it count their steps.
   */
  run(): Condition {
    const { triggers } = this;
    for (let grows = true; grows; ) {
      grows = false;
      const isDue = triggers.map(() => true);
      for (let index = 0; index >= 0; index = isDue.indexOf(true)) {
        isDue[index] = false;
        if (!this.bdd.briefly(() => this.apply(index))) continue;
        grows = true;
        for (const [other, trigger] of triggers.entries()) isDue[other] ||= trigger.interferesWith(triggers[index]!);
      }
    }
    const sizes = this.rules.domains.map(({ values }) => values.length);
    return toCondition(this.encoding, this.reached.value, sizes);
  }

  /** How many states have been found so far. */
  count(): bigint {
    return countOf(this.bdd.nodes, this.reached.value, this.encoding.bits.flat().length);
  }

  /** Whether it found new states. */
  private apply(index: number): boolean {
    const { bdd, reached } = this;
    const trigger = this.triggers[index]!;
    bdd.fixpoint(bdd.without(reached.value, trigger.covered.value), (unknown) => {
      if (unknown === ZERO) return unknown;
      const rule = this.rules.learn(index, this.encoding.stateIn(pick(bdd.nodes, unknown)));
      return bdd.without(unknown, this.add(trigger, rule));
    });
    const before = reached.value;
    const images = Array.from(trigger.pieces.values(), ({ pairs, bits, twins }) =>
      bdd.toTwins(bdd.andExists(before, pairs.value, bits.value), twins.value),
    );
    reached.value = bdd.any([before, ...images]);
    return reached.value !== before;
  }

  /** Gives the states that the rule covers. */
  private add(trigger: LearnedTrigger, { when, outcomes }: Rule): Bdd {
    const { bdd, encoding } = this;
    const from = this.cube(when);
    for (const factor of when.keys()) trigger.touched.add(factor);
    for (const { writes } of outcomes.filter(({ writes }) => writes.size > 0)) {
      const factors = [...writes.keys()].sort((a, b) => a - b);
      const { pairs } = cached(trigger.pieces, factors.join(), () => {
        const bits = factors.flatMap((factor) => encoding.bits[factor]!);
        for (const factor of factors) for (const set of [trigger.touched, trigger.written]) set.add(factor);
        return { pairs: bdd.cell(ZERO), bits: bdd.cell(bdd.cube(bits)), twins: bdd.cell(bdd.cube(bits.map(twinOf))) };
      });
      pairs.value = bdd.or(pairs.value, bdd.and(from, this.cube(writes, true)));
    }
    trigger.covered.value = bdd.or(trigger.covered.value, from);
    return from;
  }

  private cube(valuation: Valuation, isAfter = false): Bdd {
    const { bdd, encoding } = this;
    return bdd.all(
      Array.from(valuation, ([factor, number]) => {
        if (number >= this.room[factor]!) throw new OutOfBits(factor);
        return isAfter ? encoding.becomes(factor, number) : encoding.is(factor, number);
      }),
    );
  }
}
