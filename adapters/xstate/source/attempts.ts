// Where following all of a chart takes too much work, less and less of it is followed. Work is counted, and not timed.
import { type Automaton, type State, withChanges } from '../../../src/automaton/automaton.js';
import { type Model, TooCostly } from '../../../src/automaton/model.js';
import { listSome } from '../../../src/automaton/suggest.js';
import type { ValueTable } from '../../../src/automaton/values.js';
import { Work } from '../../../src/code/interpret/index.js';
import type { Detail } from './translate/reading.js';

const LEFT_OUT = 'is not tracked, since that took too much work';
/** What a state and a step cost, in instructions of the interpreter. */
const COST = { state: 2, step: 0.25 };
const SAMPLED_STATES = 400;

/** A model with some fields left out, which gives up past an allowance of work, and remembers what it saw. */
class Attempt {
  isTooCostly = false;
  private spent = 0;
  private latest: { automaton: Automaton; values: ValueTable; states: State[] } | undefined;

  constructor(
    private readonly allowance: number,
    private readonly dropped: readonly string[],
  ) {}

  of(model: Model, notices: readonly string[]): Model {
    return {
      ...model,
      notices: [...(model.notices ?? []), ...notices],
      instantiate: (environment) => {
        const unknownFields = new Map([
          ...this.dropped.map((field) => [field, LEFT_OUT] as const),
          ...environment.unknownFields,
        ]);
        const automaton = Work.metered(this.spend, () => model.instantiate({ ...environment, unknownFields }));
        return this.metered(automaton, environment.values);
      },
      withAllCrashes: (name) => {
        const whole = model.withAllCrashes?.(name);
        return whole && new Attempt(Number.POSITIVE_INFINITY, this.dropped).of(whole, notices);
      },
    };
  }

  get hasChildren(): boolean {
    return this.latest?.automaton.chart().states.some(({ kind }) => kind === 'component') ?? false;
  }

  /** The fields that were seen, those with the most values first, and those on which the steps depend. */
  fields(): { all: string[]; varying: string[]; mattering: ReadonlySet<string> | undefined } {
    const { automaton, values, states = [] } = this.latest ?? {};
    const seen = new Map<string, Set<number>>();
    for (const state of states) {
      for (const [field, value] of Object.entries(automaton!.memory?.read(state) ?? {}))
        seen.set(field, (seen.get(field) ?? new Set()).add(values!.intern(value)));
    }
    const all = [...seen.keys()].sort((a, b) => seen.get(b)!.size - seen.get(a)!.size);
    return {
      all,
      varying: all.filter((field) => seen.get(field)!.size > 1),
      mattering: automaton?.memory?.fieldsThatMatter?.(),
    };
  }

  private readonly spend = (cost: number): void => {
    this.spent += cost;
    this.isTooCostly = this.spent > this.allowance;
    if (this.isTooCostly) throw new TooCostly();
  };

  private metered(automaton: Automaton, values: ValueTable): Automaton {
    const states: State[] = [];
    let calls = 0;
    this.latest = { automaton, values, states };
    return withChanges(automaton, {
      steps: (state, emit) => {
        states[calls++ % SAMPLED_STATES] = state.slice();
        this.spend(COST.state);
        Work.metered(this.spend, () =>
          automaton.steps(state, (next, step) => {
            this.spent += COST.step;
            emit(next, step);
          }),
        );
      },
    });
  }
}

/** Each is asked for only if the one before it gave up, or left a gap. `kept` are the fields that must stay. */
export function* attemptsAt(
  at: (detail: Detail) => Model,
  allowance: number,
  kept: readonly string[],
): Generator<Model> {
  let detail: Detail = 'children';
  const dropped: string[] = [];
  for (let round = 0; round < 3; round++) {
    const attempt = new Attempt(allowance, [...dropped]);
    yield attempt.of(at(detail), [
      ...(detail === 'context' ? ['Its child machines are not followed, since that could not be done in full.'] : []),
      ...(dropped.length > 0
        ? [`Its context took too much work, so these fields are unknown: ${listSome(dropped)}.`]
        : []),
    ]);
    const { all, varying, mattering } = attempt.fields();
    const mayGo = (fields: string[]) => fields.filter((field) => !kept.includes(field) && !dropped.includes(field));
    const idle = mayGo(all.filter((field) => mattering && !mattering.has(field)));
    const leavesChildren: boolean = detail === 'children' && attempt.hasChildren;
    const isIdleEnough = round === 0 && idle.some((field) => varying.includes(field));
    if (attempt.isTooCostly && isIdleEnough) dropped.push(...idle);
    else if (leavesChildren) detail = 'context';
    else if (!attempt.isTooCostly || mayGo(varying).length === 0) break;
    else
      dropped.push(
        ...mayGo(round < 1 ? [...new Set([...idle, ...varying.slice(0, Math.ceil(varying.length / 2))])] : all),
      );
  }
  const free = at('states');
  const notice = 'Every guard is tried both ways, since its context could not be followed in full.';
  yield { ...free, notices: [...(free.notices ?? []), notice] };
}
