import { type FactoredAutomaton, isFactored } from '../../automaton/automaton.js';
import type { Condition } from '../../automaton/condition.js';
import { KripkitError } from '../../automaton/errors.js';
import type { Model } from '../../automaton/model.js';
import { Refinements } from '../../automaton/refinements.js';
import { NoStructure } from '../../automaton/structure.js';
import { ValueTable } from '../../automaton/values.js';
import { fieldsOf } from '../../check/memory-atoms.js';
import type { Budget } from '../../explore/budget.js';
import { unknownFieldsFor } from '../../explore/unknown-fields.js';
import { atomsOf } from '../../logic/formula.js';
import { environmentFor } from '../explicit/exploration.js';
import type { Settings } from '../settings.js';
import { whileStepping } from '../stepping.js';
import type { BddLimits } from '../symbolic/bdd/manager.js';
import { LearningSearch, OutOfBits } from './reach.js';
import { Rules } from './rules.js';

/** The values that a factor has bits for at first, and after each time that it runs out. */
const ROOM = [16, 128, 1024];

export interface Learned {
  rules: Rules;
  reachable: Condition;
  /** The fields that were made unknown, since nothing depends on them. */
  dropped: readonly string[];
  /** Whether some states may differ only in which of their objects are one. */
  tellsEqualObjectsApart: boolean;
}

export interface LearningOptions {
  limits: BddLimits;
  /** Whether to drop every field on which nothing depends, and not only those with many values. */
  dropsAllIdleFields?: boolean | undefined;
}

class Learner {
  private readonly dropped: string[] = [];
  private readonly refinements = new Refinements();
  private readonly kept: ReadonlySet<string>;

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    private readonly budget: Budget,
    private readonly options: LearningOptions,
  ) {
    const atoms = [...settings.properties, ...settings.fairness].flatMap(({ formula }) => atomsOf(formula));
    this.kept = new Set([...(settings.exact ?? []), ...atoms.flatMap((atom) => fieldsOf(atom))]);
  }

  run(): Learned {
    for (;;) {
      const values = new ValueTable();
      const unknownFields = unknownFieldsFor(this.settings.ignore ?? [], { dropped: this.dropped });
      const automaton = this.model.instantiate({
        ...environmentFor(this.settings),
        values,
        unknownFields,
        refinements: this.refinements,
        factored: true,
      });
      if (!isFactored(automaton)) throw new NoStructure('a part of it could not be read as it is written');
      const learned = automaton.batch ? automaton.batch(() => this.attempt(automaton)) : this.attempt(automaton);
      if (this.refinements.takeRestart(learned !== undefined)) continue;
      if (values.mergedOrders) throw new NoStructure('its code may depend on the order of keys or members');
      if (learned) return { ...learned, tellsEqualObjectsApart: values.hasVariants };
    }
  }

  /** Undefined if fields have been dropped, and it must start again. */
  private attempt(automaton: FactoredAutomaton): Omit<Learned, 'tellsEqualObjectsApart'> | undefined {
    const { factors } = automaton.factoring;
    const room = factors.map(({ values }) => values?.length ?? ROOM[0]!);
    for (let rules = new Rules(automaton), { epoch } = automaton.factoring; ; ) {
      try {
        const reachable = new LearningSearch(rules, room, this.budget, this.options.limits).run();
        if (automaton.factoring.epoch === epoch) {
          const varying = rules.domains.flatMap(({ values }, factor) => (values.length > 1 ? factor : []));
          const startsAgain = this.options.dropsAllIdleFields && this.drop(automaton, varying);
          return startsAgain ? undefined : { rules, reachable, dropped: this.dropped };
        }
        [rules, epoch] = [new Rules(automaton), automaton.factoring.epoch];
      } catch (error) {
        if (!(error instanceof OutOfBits)) throw error;
        const { factor } = error;
        const more = ROOM.find((count) => count > room[factor]!);
        if (room[factor]! > ROOM[0]! && this.drop(automaton, [factor])) return undefined;
        if (!more) throw new NoStructure(`${factors[factor]!.name} takes more than ${room[factor]} values`);
        room[factor] = more;
      }
    }
  }

  /** Whether there was any to drop among these factors. */
  private drop({ factoring, memory }: FactoredAutomaton, factors: readonly number[]): boolean {
    const matter = memory?.fieldsThatMatter?.();
    const idle = factors
      .flatMap((factor) => factoring.factors[factor]!.field ?? [])
      .filter((field) => matter && !matter.has(field) && !this.kept.has(field) && !this.dropped.includes(field));
    this.dropped.push(...idle);
    return idle.length > 0;
  }
}

/** Learns every step of a model that has factors, or throws `NoStructure`. */
export function learnModel(model: Model, settings: Settings, budget: Budget, options: LearningOptions): Learned {
  try {
    return whileStepping(model, budget, () => new Learner(model, settings, budget, options).run());
  } catch (error) {
    // A value that swells for ever. The explicit search notices that in time.
    if (error instanceof KripkitError && error.code === 'too-large')
      throw new NoStructure('its memory grows too large');
    throw error;
  }
}
