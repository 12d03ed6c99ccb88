import type { Automaton, Emit, Memory, State } from '../../../src/automaton/automaton.js';
import type { Transition } from '../../../src/automaton/chart.js';
import { KripkitError } from '../../../src/automaton/errors.js';
import { cached, once } from '../../../src/automaton/lazy.js';
import type { Environment } from '../../../src/automaton/model.js';
import { ValueTable } from '../../../src/automaton/values.js';
import { checkEnvironment } from '../../data/environment.js';
import { placeOf } from '../code/nodes.js';
import { Choices } from '../run/choices.js';
import { Run } from '../run/run.js';
import type { Limit } from '../run/signals.js';
import { nameOf } from '../run/tasks.js';
import { World } from '../run/world.js';
import type { Machine } from '../styles/find.js';
import type { Entry } from '../styles/host.js';
import { strayEntries } from '../styles/strays.js';
import { statesOf } from './chart.js';
import { contextOf, memoryOf, trackedFields } from './memory.js';
import { checkActors, type Occasion, occasionsOf, outsideOccasions } from './occasions.js';
import type { Paths } from './paths.js';
import { startsOf } from './start.js';
import { Stepper } from './stepper.js';
import { type End, StepTable } from './steps.js';
import { CONTROL, Store, TASKS } from './store.js';
import { triggersOf } from './triggers.js';

const ALWAYS_ASSUMED = [
  'Code that is not followed changes no field or constant, and does not call the machine before the step is over, except where an input says that it calls back.',
  'A call that is not followed is one action: the calls inside it are not seen.',
  'Values have their declared types, and code that is not followed throws only inside a try block.',
];

const POOLED = {
  name: 'What is waiting',
  reason:
    'has too many combinations, so in long runs a timer, promise or callback that was started may go on any number of times, or never',
};

/** The steps of a hand-written machine, found by interpreting its code in each state. */
export class HandWrittenAutomaton implements Automaton {
  readonly inputs = 'read';
  readonly width: number;
  readonly memory: Memory | undefined;
  private readonly world: World;
  private readonly store: Store;
  private readonly table = new StepTable();
  private readonly stepper: Stepper;
  private readonly beginnings: Paths<End>;
  private readonly events: string[];
  private readonly outside: Occasion[];
  private readonly inside = new Map<number, Occasion[]>();
  private readonly gaps = new Map<string, Limit>();

  constructor(
    private readonly machine: Machine,
    private readonly environment: Environment,
    notices: Set<string>,
  ) {
    const { host, subject } = machine;
    const context = contextOf(subject);
    const tracked = trackedFields(subject, context, environment);
    this.world = new World(subject, (field) => tracked.has(field), notices);
    this.store = new Store(this.world, environment.values);
    this.stepper = new Stepper(this.world, this.store, this.table);
    this.width = this.store.width;
    this.memory = environment.guards === 'free' ? undefined : memoryOf(context, this.store);

    const names = { states: this.world.domain.members.map(({ name }) => name), fields: [...context.keys()] };
    const common = { ...environment, actors: undefined, input: undefined };
    checkActors(subject, environment);
    // The events are known only once the machine has started, which needs the other options to be right.
    checkEnvironment({ ...common, events: undefined }, { ...names, events: [] });
    this.beginnings = startsOf(host, this.world, this.store, environment);
    const triggers = triggersOf([...this.entries(), ...strayEntries(host, subject)], this.world);
    this.events = triggers.map(({ type }) => type);
    checkEnvironment(common, { ...names, events: this.events });
    this.outside = outsideOccasions(triggers, environment);
  }

  /** The ways to call the machine, however it has started. */
  private entries(): Entry[] {
    const all = this.beginnings.ends.flatMap(({ next }) => {
      const run = new Run(this.world, new Choices(0));
      this.store.load(run, next);
      return this.machine.host.entries(run.top);
    });
    return all.filter(
      (entry, i) => all.findIndex(({ name, node }) => name === entry.name && node === entry.node) === i,
    );
  }

  starts(emit: Emit): void {
    const { ends, limit } = this.beginnings;
    const cause = { id: 'start', node: this.machine.host.node };
    for (const [state, step] of this.table.stepsFor(undefined, cause, ends, !limit)) emit(state, step);
  }

  steps(given: State, emit: Emit): void {
    const state = this.stepper.standIn(given);
    const occasions = cached(this.inside, state[TASKS]!, () => [
      ...this.outside,
      ...this.store.tasks
        .list(state[TASKS]!)
        .flatMap((task) => occasionsOf(task, this.machine.subject, this.environment)),
    ]);
    for (const occasion of occasions) {
      const limit = this.stepper.take(state, occasion, emit);
      if (limit) this.gaps.set(given.join(), limit);
    }
  }

  gap(state: State): string | undefined {
    const limit = this.beginnings.limit ?? (this.gaps.size > 0 ? this.gaps.get(state.join()) : undefined);
    return limit && `The code at ${placeOf(limit.node)} ${limit.cause}, so some runs were not explored.`;
  }

  chart() {
    const initial = new Set(this.beginnings.ends.map(({ run }) => run.state?.value));
    const taken = [...this.table.transitions.values()];
    const placeOfChoice = ({ locate, to }: Transition) => JSON.stringify([locate(), to]);
    const places = new Set(taken.map(placeOfChoice));
    const isMissing = (one: Transition) => !places.has(placeOfChoice(one));
    const untaken = this.stepper.isCheap ? this.conceivable().filter(isMissing) : [];
    return {
      states: statesOf(this.world, initial, new Set(untaken.flatMap(({ to }) => to))),
      transitions: [...taken, ...untaken],
    };
  }

  /** The transitions of every state, whether or not it is reached, if the other fields could have any values. */
  private readonly conceivable = once((): Transition[] => {
    const loose = { ...this.environment, guards: 'free', values: new ValueTable() } as const;
    try {
      const twin = new HandWrittenAutomaton(this.machine, loose, new Set());
      const { next } = twin.beginnings.ends[0]!;
      for (const control of [...twin.world.domain.members.keys()]) twin.steps(next.with(CONTROL, control), () => {});
      return [...twin.table.transitions.values()].filter(({ to }) => to.length > 0);
    } catch (error) {
      // What cannot be read in code that no run comes to does not matter.
      if (error instanceof KripkitError) return [];
      throw error;
    }
  });

  vocabulary() {
    const { subject, followed, inputs } = this.world;
    return {
      events: [...new Set([...this.events, ...this.table.events])],
      actions: [...new Set([...this.table.actions, ...[...subject.actionNames].filter((name) => !followed.has(name))])],
      inputs: [...inputs.keys()],
      tags: [],
      propositions: [],
    };
  }

  leaves(state: State): string[] {
    return [this.world.domain.members[state[CONTROL]!]!.name];
  }

  status() {
    return 'running' as const;
  }

  test(_kind: string, name: string) {
    const index = this.world.domain.members.findIndex((member) => member.name === name);
    return (state: State) => state[CONTROL] === index;
  }

  pending(state: State): string[] {
    const tasks = this.store.tasks.isPool(state[TASKS]!) ? [] : this.store.tasks.list(state[TASKS]!);
    return [...new Set(tasks.filter(({ kind }) => kind !== 'callback').map(nameOf))];
  }

  unknowns() {
    const inputs = [...this.world.inputs].filter(([name]) => this.table.inputs.has(name));
    const fields = [...contextOf(this.machine.subject)].filter(([, field]) => this.store.forgotten.has(field));
    return [
      ...(this.store.tasks.hasPools ? [POOLED] : []),
      ...fields.map(([name]) => ({
        name: `context.${name}`,
        reason: 'is forgotten in long runs, which are too many to explore exactly',
      })),
      ...inputs.map(([name, node]) => ({ name, reason: `cannot be evaluated (${placeOf(node)})` })),
    ];
  }

  assumptions(): string[] {
    return [...ALWAYS_ASSUMED, ...this.world.assumptions];
  }
}
