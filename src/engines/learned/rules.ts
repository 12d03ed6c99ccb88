import type { FactoredAutomaton, State } from '../../automaton/automaton.js';
import { type Factor, setFactor, valueOfFactor } from '../../automaton/factoring.js';
import { cached } from '../../automaton/lazy.js';
import type { Step } from '../../automaton/step.js';
import { NoStructure } from '../../automaton/structure.js';

const MOST_RULES_OF_A_TRIGGER = 20_000;

/** Numbers of values, by factor. */
export type Valuation = ReadonlyMap<number, number>;

/** What a trigger does in every state that has the values `when`. */
export interface Rule {
  when: Valuation;
  outcomes: readonly { step: Step; writes: Valuation }[];
}

/** The values of one factor that have been met, numbered in that order unless they are all known beforehand. */
export class Domain {
  readonly values: number[] = [];
  private readonly numbers = new Map<number, number>();

  constructor(readonly factor: Factor) {
    for (const value of factor.values?.keys() ?? []) this.numberOf(value);
  }

  numberOf(value: number): number {
    return cached(this.numbers, value, () => this.values.push(value) - 1);
  }

  numberIn(state: State): number {
    return this.numberOf(valueOfFactor(state, this.factor));
  }
}

/** What has been learned of an automaton by asking it about single states. */
export class Rules {
  readonly domains: readonly Domain[];
  readonly starts: { step: Step; values: State }[] = [];
  readonly byTrigger: readonly Rule[][];

  constructor(readonly automaton: FactoredAutomaton) {
    const { factors, triggers } = automaton.factoring;
    this.domains = factors.map((factor) => new Domain(factor));
    this.byTrigger = triggers.map(() => []);
    automaton.starts((state, step) => {
      if (automaton.gap?.(state)) throw new NoStructure('its start could not be explored in full');
      this.starts.push({ step, values: this.valuesOf(state) });
    });
  }

  valuesOf(state: State): State {
    return Int32Array.from(this.domains, (domain) => domain.numberIn(state));
  }

  /** The factors that are not listed are zero. */
  stateOf(values: Iterable<readonly [number, number]>): State {
    const state = new Int32Array(this.automaton.width);
    for (const [index, number] of values) {
      const domain = this.domains[index]!;
      setFactor(state, domain.factor, domain.values[number]!);
    }
    return state;
  }

  /** `values` must be those of a reachable state. */
  learn(trigger: number, values: State): Rule {
    const { read, outcomes, hasGap } = this.automaton.factoring.probe(this.stateOf(values.entries()), trigger);
    if (hasGap) throw new NoStructure('some of its steps cannot be explored in full');
    if (outcomes.some(({ step }) => step.doubt?.race))
      throw new NoStructure('its timers race, and time must be counted');
    const when = new Map(read.map((factor) => [factor, values[factor]!]));
    const rule = {
      when,
      outcomes: outcomes.map(({ step, next, written }) => {
        const set = written.map((factor) => [factor, this.domains[factor]!.numberIn(next)] as const);
        return { step, writes: new Map(set.filter(([factor, number]) => when.get(factor) !== number)) };
      }),
    };
    if (this.byTrigger[trigger]!.push(rule) > MOST_RULES_OF_A_TRIGGER)
      throw new NoStructure('one of its events depends on too many of its parts at once');
    return rule;
  }
}
