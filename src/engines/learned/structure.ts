// Learned rules as the variables and commands that the symbolic and bounded engines and symmetry work on.
import type { State } from '../../automaton/automaton.js';
import { all, among, any, type Condition } from '../../automaton/condition.js';
import { cached } from '../../automaton/lazy.js';
import { ANY_INPUTS, type Step } from '../../automaton/step.js';
import {
  type Command,
  NoStructure,
  onlyIf,
  type Part,
  type Structure,
  type Variable,
} from '../../automaton/structure.js';
import { compileMemoryAtom, fieldsOf, type MemoryAtom } from '../../check/memory-atoms.js';
import { print } from '../../logic/print.js';
import type { Domain, Rule, Rules, Valuation } from './rules.js';

const MOST_COMBINATIONS = 200_000;

function variableOf({ factor, values }: Domain): Variable {
  return {
    name: factor.name,
    values: factor.values ?? values.map(String),
    remembers: (factor.kind === 'child' || factor.kind === 'other') && values.length > 1,
  };
}

/** The unknown guards that a step has read. */
const readings = ({ when }: Step): Part[] =>
  when === ANY_INPUTS ? [] : [{ options: when.map((inputs) => ({ when: true, effect: { inputs } })) }];

export class LearnedStructure {
  private readonly leaves = new Map<string, Condition>();

  constructor(private readonly rules: Rules) {}

  structure(): Structure {
    const { automaton, domains, starts, byTrigger } = this.rules;
    return {
      variables: domains.map(variableOf),
      starts: starts.map(({ step, values }) => ({
        step,
        parts: [
          ...Array.from(values, (value, variable) => ({ variable, options: [{ when: true, value }] })),
          ...readings(step),
        ],
      })),
      commands: byTrigger.flatMap((rules) => this.commandsOf(rules)),
      inputs: 'read',
      final: this.withStatus('final'),
      waits: this.waits(),
      chart: () => automaton.chart(),
      vocabulary: () => automaton.vocabulary(),
      leaves: (values) => automaton.leaves(this.rules.stateOf(values.entries())),
      valuesIn: () => (state) => this.rules.valuesOf(state),
      where: (kind, name) =>
        kind !== 'proposition' && this.whereAny(automaton.factoring.factorsOf(kind, name), automaton.test(kind, name)),
    };
  }

  withStatus(status: 'final' | 'crashed'): Condition {
    const { automaton, domains } = this.rules;
    const factor = domains.findIndex((domain) => domain.factor.kind === 'status');
    return this.whereAny([factor], (state) => automaton.status(state) === status);
  }

  /** The atom is worked out for every combination of the values that its fields ever have. */
  whereMemory(atom: MemoryAtom): Condition {
    const { automaton, domains } = this.rules;
    const factors = [...new Set(fieldsOf(atom).flatMap((field) => automaton.factoring.factorsOf('field', field)))];
    if (factors.reduce((count, factor) => count * domains[factor]!.values.length, 1) > MOST_COMBINATIONS)
      throw new NoStructure(`${print(atom)} reads too many fields at once`);
    const evaluate = compileMemoryAtom(atom, automaton.memory!);
    const where = (chosen: readonly (readonly [number, number])[]): Condition => {
      const factor = factors[chosen.length];
      if (factor === undefined) {
        const truth = evaluate(this.rules.stateOf(chosen));
        if (truth === undefined) throw new NoStructure(`${print(atom)} reads memory that is unknown`);
        return truth;
      }
      return any(
        domains[factor]!.values.map((_, number) =>
          all([this.is(factor, number), where([...chosen, [factor, number]])]),
        ),
      );
    };
    return where([]);
  }

  /** For a test that any one of some factors can make true by itself. */
  whereAny(factors: readonly number[], test: (state: State) => boolean): Condition {
    const { rules } = this;
    return any(
      factors.map((factor) =>
        among(
          factor,
          [...rules.domains[factor]!.values.keys()].filter((number) => test(rules.stateOf([[factor, number]]))),
        ),
      ),
    );
  }

  private waits(): Map<string, Condition> {
    const { automaton, domains } = this.rules;
    const factors = automaton.factoring.factorsOf('pending', '');
    const pending = (state: State) => automaton.pending?.(state) ?? [];
    const names = factors.flatMap((factor) =>
      domains[factor]!.values.flatMap((_, number) => pending(this.rules.stateOf([[factor, number]]))),
    );
    return new Map(
      [...new Set(names)].map((name) => [name, this.whereAny(factors, (state) => pending(state).includes(name))]),
    );
  }

  /** One command for each step. Where a step has several successors in one state, one for each of them. */
  private commandsOf(rules: readonly Rule[]): Command[] {
    const cases = new Map<Step, { when: Condition; writes: Valuation }[][]>();
    for (const rule of rules.filter(({ outcomes }) => outcomes.length > 0)) {
      const when = all(Array.from(rule.when, ([factor, number]) => this.is(factor, number)));
      for (const [at, { step, writes }] of rule.outcomes.entries()) {
        const turn = rule.outcomes.slice(0, at).filter((earlier) => earlier.step === step).length;
        const own = cached(cases, step, () => []);
        own[turn] ??= [];
        own[turn].push({ when, writes });
      }
    }
    return [...cases].flatMap(([step, turns]) =>
      turns.map((own): Command => {
        const written = [...new Set(own.flatMap(({ writes }) => [...writes.keys()]))];
        const parts = written.map((variable): Part => {
          const byValue = new Map<number | undefined, Condition[]>();
          for (const { when, writes } of own) cached(byValue, writes.get(variable), () => []).push(when);
          return { variable, options: Array.from(byValue, ([value, whens]) => ({ value, when: any(whens) })) };
        });
        return {
          step,
          parts: [...(parts.length > 0 ? parts : [onlyIf(any(own.map(({ when }) => when)))]), ...readings(step)],
        };
      }),
    );
  }

  private is(factor: number, number: number): Condition {
    if (this.rules.domains[factor]!.values.length === 1) return true;
    return cached(this.leaves, `${factor} ${number}`, () => among(factor, [number]));
  }
}
