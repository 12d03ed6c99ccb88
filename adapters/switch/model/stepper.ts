import type { Emit, State } from '../../../src/automaton/automaton.js';
import { cached } from '../../../src/automaton/lazy.js';
import type { Step } from '../../../src/automaton/step.js';
import type { Run } from '../run/run.js';
import { Limit, Thrown } from '../run/signals.js';
import type { World } from '../run/world.js';
import type { Occasion } from './occasions.js';
import { Effort, everyPath, FEW_PATHS } from './paths.js';
import { StepCache } from './step-cache.js';
import type { StepTable } from './steps.js';
import { CONTROL, type Store, TASKS, UNCHANGED } from './store.js';

interface Effects {
  /** The states after the steps, with `UNCHANGED` for each word that a step leaves alone. */
  steps: [State, Step][];
  limit: Limit | undefined;
}

/** Takes steps, and interprets the code only when what it reads is new. */
export class Stepper {
  private readonly cache = new StepCache<Effects>();
  private readonly efforts = new Map<string, Effort>();
  private readonly next: State;

  constructor(
    private readonly world: World,
    private readonly store: Store,
    private readonly table: StepTable,
  ) {
    this.next = new Int32Array(store.width);
  }

  /** Whether no step so far has had too many paths. */
  get isCheap(): boolean {
    return [...this.efforts.values()].every(({ failedAttempts }) => failedAttempts === 0);
  }

  /** Gives the limit that was reached, if one was. */
  take(state: State, occasion: Occasion, emit: Emit): Limit | undefined {
    const { store, next } = this;
    const [involved, rest] = store.tasks.partition(state[TASKS]!, occasion.task);
    const effects = this.cache.recall(`${occasion.id} ${state[CONTROL]} ${involved}`, state, () => {
      store.forgetReads();
      const effort = cached(this.efforts, occasion.id, () => new Effort());
      const before = effort.paths;
      const result = this.interpret(state.with(TASKS, involved), occasion, effort);
      return { result, words: store.wordsRead(), isDear: effort.paths - before >= FEW_PATHS };
    });
    let { limit } = effects;
    for (const [changes, step] of effects.steps) {
      const tasks = store.tasks.union(changes[TASKS]!, rest);
      if (tasks instanceof Limit) {
        limit = tasks;
        continue;
      }
      for (let word = 0; word < next.length; word++)
        next[word] = (changes[word] === UNCHANGED ? state : changes)[word]!;
      next[TASKS] = tasks;
      emit(next, step);
    }
    return limit;
  }

  private interpret(state: State, occasion: Occasion, effort: Effort): Effects {
    const { store, world } = this;
    const work = (run: Run) => {
      store.load(run, state);
      const { tasks } = run;
      try {
        occasion.work(run);
      } catch (signal) {
        if (!(signal instanceof Thrown)) throw signal;
      }
      const isStep = run.effect !== undefined || run.settles.size > 0 || run.tasks !== tasks;
      return isStep ? { run, next: store.save(run) } : undefined;
    };
    const { ends, passed = [], limit } = everyPath(world, occasion.node, work, effort);
    for (const name of passed) ends.find((end) => end)?.run.visits.add(name);
    return { steps: this.table.stepsFor(world.domain.members[state[CONTROL]!]!.name, occasion, ends, !limit), limit };
  }
}
