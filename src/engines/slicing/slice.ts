import type { Automaton, Emit, FactoredAutomaton, State } from '../../automaton/automaton.js';
import { extended } from '../../automaton/extended.js';
import type { Factoring, Projection } from '../../automaton/factoring.js';
import type { Step } from '../../automaton/step.js';
import { bareStep } from '../../automaton/structure.js';
import { VectorTable } from '../../automaton/vector-table.js';

/** Stands for any step of what a slice leaves out. It changes nothing in the slice. */
const ELSEWHERE = bareStep();

/** It knows a copy too. */
export const isElsewhere = (step: Step): boolean => step.transitions === ELSEWHERE.transitions;

/** The factors that these depend on: themselves, and all that is read by a trigger that writes one of them. */
export function coneOf({ factors, footprints }: Factoring, seeds: Iterable<number>): Set<number> {
  const cone = new Set([factors.findIndex(({ kind }) => kind === 'status'), ...seeds]);
  for (const factor of cone) {
    for (const { reads, writes } of footprints) if (writes.has(factor)) for (const read of reads) cone.add(read);
  }
  return cone;
}

/** The triggers that read nothing outside a cone. Every trigger that writes to it is among them. */
export function triggersWithin({ footprints }: Factoring, cone: ReadonlySet<number>): number[] {
  return [...footprints.keys()].filter((trigger) => [...footprints[trigger]!.reads].every((read) => cone.has(read)));
}

/**
 * A model as seen through a cone of its factors. States that agree on those are one, and the first that is met stands
 * for them all. So the user's code only ever runs on values that it really meets.
 */
export class Slice {
  readonly triggers: readonly number[];
  /** Each step that has been taken, with its trigger. */
  readonly taken = new Map<Step, number>();
  /** By a step's list of transitions, which a copy of the step shares. */
  private readonly triggersByList = new Map<unknown, number>();
  private readonly projection: Projection;
  private readonly keys: VectorTable;
  private readonly representatives: VectorTable;
  private readonly narrowed: State;
  private readonly key: State;

  constructor(
    readonly whole: FactoredAutomaton,
    readonly cone: ReadonlySet<number>,
  ) {
    const { width, factoring } = whole;
    this.triggers = triggersWithin(factoring, cone);
    this.projection = factoring.projection(cone);
    [this.keys, this.representatives] = [new VectorTable(width), new VectorTable(width)];
    [this.narrowed, this.key] = [new Int32Array(width), new Int32Array(width)];
  }

  /** The number of the state of the slice that a state of the model belongs to. */
  numberOf(state: State): number {
    const number = this.keys.intern(this.keyOf(state));
    if (number === this.representatives.size) this.representatives.intern(this.narrowed);
    return number;
  }

  triggerOf(step: Step): number | undefined {
    return this.triggersByList.get(step.transitions);
  }

  /** The timers and promises of the slice that wait in a state. */
  pending(state: State): readonly string[] {
    return this.whole.pending?.(this.keyOf(state)) ?? [];
  }

  /** With `movesElsewhere`, what is left out may take a step wherever the machine runs. */
  automaton(movesElsewhere: boolean): Automaton {
    const { whole, triggers, taken } = this;
    const buffer = new Int32Array(whole.width);
    const representative = (state: State) => this.representatives.read(this.numberOf(state), buffer);
    const steps = (state: State, emit: Emit) => {
      for (const trigger of triggers) {
        whole.factoring.steps(state, trigger, (next, step) => {
          if (!taken.has(step)) {
            taken.set(step, trigger);
            this.triggersByList.set(step.transitions, trigger);
          }
          emit(representative(next), step);
        });
      }
      if (movesElsewhere && whole.status(state) === 'running') emit(state, ELSEWHERE);
    };
    return extended(whole, 0, {
      starts: (emit) => whole.starts((state, step) => emit(representative(state), step)),
      steps,
      pending: (state) => this.pending(state),
    });
  }

  private keyOf(state: State): State {
    const { narrowed, key, projection } = this;
    for (let word = 0; word < key.length; word++) narrowed[word] = state[word]!;
    projection.dropOtherTimers(narrowed);
    for (let word = 0; word < key.length; word++) key[word] = narrowed[word]! & projection.masks[word]!;
    return key;
  }
}
