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
import { type Forgetting, Strain } from './strain.js';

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
  private forgets: Forgetting | undefined;
  private readonly strain = new Strain();

  constructor(
    private readonly world: World,
    private readonly store: Store,
    private readonly table: StepTable,
  ) {
    this.next = new Int32Array(store.width);
  }

  /** Whether the steps so far have had few paths. */
  get isCheap(): boolean {
    return (
      !this.forgets &&
      !this.world.cutsLoops &&
      [...this.efforts.values()].every(({ failedAttempts }) => failedAttempts === 0)
    );
  }

  /** The state to take the steps from in place of one: itself, unless the machine has cost too much by now. */
  standIn(state: State): State {
    this.strain.noteState();
    this.forgets = this.strain.forgets;
    if (!this.forgets) return state;
    const copy = state.slice();
    this.coarsen(copy, state[TASKS]!, this.store.tasks.isPool(state[TASKS]!) ? state[TASKS]! : 0);
    return copy;
  }

  /** Gives a state the tasks of two lists, and forgets in it what is not kept. */
  private coarsen(state: State, added: number, rest: number): void {
    const { store } = this;
    const tasks = store.tasks.union(added, rest, state[CONTROL]!, this.forgets === 'data');
    state[TASKS] = tasks;
    // The tasks of a pool may run any number of times, so a counter beside it would never stop.
    const forgets = this.forgets ?? (store.tasks.isPool(tasks) ? 'counters' : undefined);
    if (forgets) store.forget(state, forgets);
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
    for (const [changes, step] of effects.steps) {
      for (let word = 0; word < next.length; word++)
        next[word] = (changes[word] === UNCHANGED ? state : changes)[word]!;
      this.coarsen(next, changes[TASKS]!, rest);
      emit(next, step);
    }
    return effects.limit;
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
    const { paths, statements } = effort;
    if (this.strain.isSpent) {
      const node = world.subject.state.declarations[0] ?? occasion.node;
      return { steps: [], limit: new Limit(node, 'belongs to a machine with too many paths in too many states') };
    }
    if (this.forgets === 'data') effort.hurry();
    const { ends, passed = [], limit } = everyPath(world, occasion.node, work, effort);
    this.strain.noteStep(effort.paths - paths, effort.statements - statements);
    for (const name of passed) ends.find((end) => end)?.run.visits.add(name);
    // A pool says neither that a task waits nor when it must go on, so no step from it is certain.
    const cause = store.tasks.isPool(state[TASKS]!) ? { ...occasion, isDoubtful: true } : occasion;
    return {
      steps: this.table.stepsFor(world.domain.members[state[CONTROL]!]!.name, cause, ends, !limit),
      limit,
    };
  }
}
