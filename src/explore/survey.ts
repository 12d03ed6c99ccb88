import type { Automaton, UnknownUse } from '../automaton/automaton.js';
import type { Environment, Model } from '../automaton/model.js';
import { Refinements } from '../automaton/refinements.js';
import { ValueTable } from '../automaton/values.js';
import { Budget } from './budget.js';
import { type ExploreOptions, Explorer, explore } from './explore.js';
import { costOfStep, findGrowth } from './growth.js';
import { mergeAlike } from './merge-alike.js';
import type { StateSpace } from './state-space.js';
import { aboutFields, unknownFieldsFor } from './unknown-fields.js';

const FIRST_LOOK_AT_STATES = 256;
/** Cheap states are worth listing for a while even if they never end: a counterexample among them is exact. */
const EDGES_WORTH_LISTING = 40_000;
const DROP_FIELDS_AT_STATES = 250_000;
const MOST_ORDERED_STATES = 50_000;

export interface SurveyOptions extends ExploreOptions {
  environment: Omit<Environment, 'values' | 'unknownFields'>;
  ignore: readonly string[];
  /** Fields that are never made unknown. */
  exact: readonly string[];
  /** Fields that the properties read. */
  watched: readonly string[];
  /** Adds to or reduces each instance of the model. */
  wrap?: ((automaton: Automaton) => Automaton) | undefined;
}

export interface Survey {
  space: StateSpace;
  /** The count to report, which takes no notice of the order of keys and members. */
  states: number;
  /** Where fields were made unknown on the way: what had been explored before that, on exact values. */
  exactPart: StateSpace | undefined;
  unknowns: UnknownUse[];
  assumptions: string[];
}

class Surveyor {
  private readonly forgotten = { growing: [] as string[], dropped: [] as string[] };
  /** Fields that were dropped once, and then turned out to matter. */
  private readonly needed = new Set<string>();
  private readonly refinements = new Refinements();
  private exactPart: StateSpace | undefined;

  constructor(
    private readonly model: Model,
    private readonly budget: Budget,
    private readonly options: SurveyOptions,
  ) {}

  private get unknownFields(): Map<string, string> {
    return unknownFieldsFor(this.options.ignore, this.forgotten);
  }

  run(): Survey {
    for (;;) {
      const values = new ValueTable();
      const space = this.attempt(values);
      if (space) return this.conclude(space, values);
    }
  }

  private instantiate(values: ValueTable): Automaton {
    const automaton = this.model.instantiate({
      ...this.options.environment,
      values,
      refinements: this.refinements,
      unknownFields: this.unknownFields,
    });
    return this.options.wrap?.(automaton) ?? automaton;
  }

  /** The state space, or undefined if the set of unknown fields has changed and the search must start again. */
  private attempt(values: ValueTable): StateSpace | undefined {
    const automaton = this.instantiate(values);
    const explorer = new Explorer(automaton, this.budget, this.options);
    for (let pauseAt = FIRST_LOOK_AT_STATES; ; pauseAt *= 4) {
      explorer.advance(automaton.memory ? pauseAt : undefined);
      if (this.isOutdated(explorer) || this.restoreNeededFields(automaton)) return undefined;
      if (explorer.isOver) return explorer.space();
      const growth = findGrowth(
        explorer.space(),
        values,
        new Set([...this.options.exact, ...this.unknownFields.keys()]),
        this.budget,
      );
      const fields =
        growth?.fields ?? (explorer.size >= DROP_FIELDS_AT_STATES ? this.idleFields(explorer.space(), values) : []);
      if (fields.length === 0) continue;
      while (
        growth &&
        !growth.swells &&
        !this.exactPart &&
        !explorer.isOver &&
        explorer.edgeCount * costOfStep(automaton) < EDGES_WORTH_LISTING
      ) {
        explorer.advance(explorer.size + FIRST_LOOK_AT_STATES);
      }
      if (this.isOutdated(explorer)) return undefined;
      if (explorer.isOver && !explorer.stopped) return explorer.space();
      this.exactPart ??= explorer.space();
      this.forgotten[growth ? 'growing' : 'dropped'].push(...fields);
      return undefined;
    }
  }

  private isOutdated(explorer: Explorer): boolean {
    if (!this.refinements.takeRestart(explorer.isOver)) return false;
    this.exactPart = undefined;
    return true;
  }

  /** States that differ only in the identity of objects, and behave alike, count as one. In a small space they become one. */
  private merged(space: StateSpace, values: ValueTable): Pick<Survey, 'space' | 'states'> {
    const alike = values.hasVariants ? mergeAlike(space) : undefined;
    if (!alike) return { space, states: space.ownSize };
    const smaller = space.size > MOST_ORDERED_STATES ? space : explore(alike.automaton, this.budget, this.options);
    return { space: smaller.isComplete ? smaller : space, states: alike.states };
  }

  /** The fields that vary, and that neither the machine nor a property depends on. */
  private idleFields(space: StateSpace, values: ValueTable): string[] {
    const memory = space.automaton.memory!;
    const matter = memory.fieldsThatMatter?.();
    if (!matter) return [];
    const kept = new Set([...matter, ...this.needed, ...this.options.exact, ...this.options.watched]);
    return Object.entries(memory.read(space.state(space.size - 1)))
      .filter(([field]) => !kept.has(field))
      .map(([field, value]) => ({ field, id: values.intern(value) }))
      .filter(({ field, id }) => space.some((state) => values.intern(memory.field(state, field)) !== id))
      .map(({ field }) => field);
  }

  private restoreNeededFields(automaton: Automaton): boolean {
    const { dropped } = this.forgotten;
    const needed = dropped.filter((field) => automaton.memory?.fieldsThatMatter?.().has(field));
    for (const field of needed) this.needed.add(field);
    this.forgotten.dropped = dropped.filter((field) => !needed.includes(field));
    return needed.length > 0;
  }

  private conclude(space: StateSpace, values: ValueTable): Survey {
    const survey = { ...this.merged(space, values), exactPart: this.exactPart, ...aboutFields(this.forgotten) };
    return values.mergedOrders && space.isComplete ? this.respectOrder(survey) : survey;
  }

  /** Equal Sets in different orders are one state, but code can see the order. So the verdicts come from a search that keeps it. */
  private respectOrder(survey: Survey): Survey {
    const { limits, controls, secondsLeft } = this.budget;
    const budget = new Budget(
      { ...limits, maxStates: Math.max(MOST_ORDERED_STATES, 2 * survey.space.size) },
      controls,
      secondsLeft,
    );
    const values = new ValueTable(true);
    const { space: ordered, states } = this.merged(explore(this.instantiate(values), budget, this.options), values);
    if (!ordered.isComplete) {
      const assumption =
        'What the machine does never depends on the order of the keys of an object or Map, or the members of a Set.';
      return { ...survey, assumptions: [...survey.assumptions, assumption] };
    }
    const orderMatters = countIgnoringOrder(ordered) !== countIgnoringOrder(survey.space);
    return { ...survey, space: ordered, states: orderMatters ? states : survey.states };
  }
}

function countIgnoringOrder(space: StateSpace): number {
  const values = new ValueTable();
  const { automaton } = space;
  const ids = new Set<number>();
  for (let id = 0; id < space.size; id++) {
    const state = space.state(id);
    ids.add(values.intern([automaton.leaves(state), automaton.memory?.read(state)]));
  }
  return ids.size;
}

/** Explores a model, and starts again with a field unknown whenever memory would otherwise never end. */
export function survey(model: Model, budget: Budget, options: SurveyOptions): Survey {
  if (model.runsUserCode) budget.controls.guardUserCode?.({ machine: model.name, seconds: budget.secondsLeft });
  try {
    return new Surveyor(model, budget, options).run();
  } finally {
    budget.controls.guardUserCode?.(undefined);
  }
}
