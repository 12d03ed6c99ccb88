import type { Emit, State } from '../../../src/automaton/automaton.js';
import { cached } from '../../../src/automaton/lazy.js';
import type { Step } from '../../../src/automaton/step.js';
import { lastName } from '../code/nodes.js';
import { call, parametersOf } from '../run/calls.js';
import { handOut } from '../run/escape.js';
import { react } from '../run/promises.js';
import type { Run } from '../run/run.js';
import { Limit, Thrown } from '../run/signals.js';
import { consume, eventOf, labelOf, nameOf, type Outcome, type Task } from '../run/tasks.js';
import { Closure, type Thing } from '../run/values.js';
import type { World } from '../run/world.js';
import { argumentsFor } from './arguments.js';
import { Effort, everyPath, FEW_PATHS } from './paths.js';
import { StepCache } from './step-cache.js';
import type { Cause, StepTable } from './steps.js';
import { CONTROL, type Store, TASKS, UNCHANGED } from './store.js';
import type { Waiting } from './task-store.js';

/** A cause, with the code that it runs. */
export interface Occasion extends Cause {
  task?: Waiting;
  work(run: Run): void;
}

interface Effects {
  /** The states after the steps, with `UNCHANGED` for each word that a step leaves alone. */
  steps: [State, Step][];
  limit: Limit | undefined;
}

function perform(task: Task, outcome: Outcome | undefined, run: Run): void {
  const { kind, work, values, site } = task;
  if (kind === 'interval') run.settles.add(nameOf(task));
  else if (kind !== 'callback') consume(run, task);
  if (outcome) {
    react(run, work as Thing, outcome, values[0] ?? run.unknown(lastName(site), { awaited: true }));
    return;
  }
  const isGiven = kind === 'callback' && work instanceof Closure;
  const args = isGiven
    ? argumentsFor(parametersOf(work.node).slice(work.boundArguments?.length), undefined, run)
    : values;
  handOut(call(work, args, site, run.top), run);
}

/** The ways in which a task may go on. */
export function occasionsOf(task: Waiting, { subject }: World): Occasion[] {
  const open = task.outcome ? [task.outcome] : (['resolved', 'rejected'] as const);
  return (task.kind === 'promise' ? open : [undefined]).map((outcome) => ({
    id: `task ${task.id} ${outcome}`,
    event: { type: eventOf(task, outcome) },
    label: labelOf(task, outcome),
    node: task.site,
    isDoubtful: task.kind === 'callback' && subject.mayUnsubscribe,
    task,
    work: (run) => perform(run.tasks.find((one) => (one as Waiting).id === task.id)!, outcome, run),
  }));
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
