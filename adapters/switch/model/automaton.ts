import type { Automaton, Emit, State } from '../../../src/automaton/automaton.js';
import type { Environment } from '../../../src/automaton/model.js';
import { checkEnvironment, samplesOf } from '../../data/environment.js';
import { codeIn, lastName, placeOf } from '../code/nodes.js';
import { call } from '../run/calls.js';
import { Choices } from '../run/choices.js';
import { handOut } from '../run/escape.js';
import { react } from '../run/promises.js';
import { Run } from '../run/run.js';
import { type Limit, Thrown } from '../run/signals.js';
import { consume, eventOf, labelOf, nameOf, type Outcome, type Task } from '../run/tasks.js';
import { Closure, type Thing } from '../run/values.js';
import { World } from '../run/world.js';
import { type Field, pathOf } from '../shape/fields.js';
import type { Machine } from '../styles/find.js';
import { strayEntries } from '../styles/strays.js';
import { statesOf } from './chart.js';
import { contextOf, memoryOf } from './memory.js';
import { everyPath, type Paths } from './paths.js';
import { startsOf } from './start.js';
import { type Cause, type End, StepTable } from './steps.js';
import { CONTROL, Store, TASKS } from './store.js';
import { argumentsFor, type Trigger, triggersOf } from './triggers.js';

const ALWAYS_ASSUMED = [
  'Code that is not followed assigns no field of the machine, and does not call it back before the step is over.',
  'Values have their declared types, and code that is not followed throws only inside a try block.',
];
const UNSUBSCRIBES = /^(off|once|remove(All|Event)?Listeners?|unsubscribe)$/;

/** The steps of a hand-written machine, found by interpreting its code in each state. */
export class HandWrittenAutomaton implements Automaton {
  readonly inputs = 'read';
  readonly width: number;
  readonly memory;
  private readonly world: World;
  private readonly store: Store;
  private readonly table = new StepTable();
  private readonly beginnings: Paths<End>;
  private readonly triggers: Trigger[];
  private readonly mayUnsubscribe: boolean;
  private readonly gaps = new Map<string, Limit>();

  constructor(
    private readonly machine: Machine,
    private readonly environment: Environment,
    notices: Set<string>,
  ) {
    const { host, subject } = machine;
    const context = contextOf(subject);
    const ignored = [...environment.unknownFields.keys()].map((name) => context.get(name));
    const tracks = (field: Field) => {
      if (subject.statePath.includes(field) || field.use.holdsTimer) return field.role !== 'loose';
      const isMemory = field.role === 'value' || field.role === 'reference';
      const isIgnored = pathOf(field).some((one) => ignored.includes(one));
      return field.role !== 'loose' && !isIgnored && !(isMemory && environment.guards === 'free');
    };
    const tracked = new Set(subject.fields.filter(tracks));
    this.world = new World(subject, (field) => tracked.has(field), notices);
    this.store = new Store(this.world, environment.values);
    this.width = this.store.width;
    this.memory = environment.guards === 'free' ? undefined : memoryOf(context, this.store);
    this.mayUnsubscribe = subject.usage.code
      .flatMap(codeIn)
      .some((node) => node.getKindName() === 'CallExpression' && UNSUBSCRIBES.test(lastName(node)));
    const names = { states: this.world.domain.members.map(({ name }) => name), fields: [...context.keys()] };
    checkEnvironment({ ...environment, events: undefined, input: undefined }, { ...names, events: [] });
    this.beginnings = startsOf(host, this.world, this.store, environment);
    const entries = this.beginnings.ends.flatMap(({ next }) => host.entries(this.runIn(next).top));
    const distinct = entries.filter(
      (entry, i) => entries.findIndex(({ name, node }) => name === entry.name && node === entry.node) === i,
    );
    this.triggers = triggersOf([...distinct, ...strayEntries(host, subject)], this.world);
    checkEnvironment({ ...environment, input: undefined }, { ...names, events: this.triggers.map(({ type }) => type) });
  }

  starts(emit: Emit): void {
    const { ends, limit } = this.beginnings;
    this.table.emit(undefined, { id: 'start', node: this.machine.host.node }, ends, !limit, emit);
  }

  steps(state: State, emit: Emit): void {
    for (const [index, trigger] of this.triggers.entries()) {
      const { type, node } = trigger;
      for (const [number, sample] of (samplesOf(this.environment, type) ?? [undefined]).entries()) {
        const cause = { id: `${index}.${number}`, event: { ...sample, type }, node };
        this.take(state, cause, emit, (run) => trigger.fire(sample, run.top));
      }
    }
    for (const [index, task] of this.store.tasks.list(state[TASKS]!).entries()) {
      const outcomes =
        task.kind !== 'promise' ? [undefined] : task.outcome ? [task.outcome] : (['resolved', 'rejected'] as const);
      for (const outcome of outcomes) {
        const type = eventOf(task, outcome);
        const isDoubtful = task.kind === 'callback' && this.mayUnsubscribe;
        const cause = {
          id: `${type} ${index}`,
          event: { type },
          label: labelOf(task, outcome),
          node: task.site,
          isDoubtful,
        };
        this.take(state, cause, emit, (run) => this.perform(task, outcome, run));
      }
    }
  }

  private perform(task: Task, outcome: Outcome | undefined, run: Run): void {
    const { kind, work, values, site } = task;
    if (kind === 'interval') run.settles.add(nameOf(task));
    else if (kind !== 'callback') consume(run, task);
    if (outcome)
      react(run, work as Thing, outcome, values[0] ?? run.unknown(lastName(site), { awaited: true, stable: true }));
    else {
      const args =
        kind === 'callback' && work instanceof Closure
          ? argumentsFor(work.node.getParameters(), undefined, run)
          : values;
      handOut(call(work, args, site, run.top), run);
    }
  }

  private runIn(state: State): Run {
    const run = new Run(this.world, new Choices(0));
    this.store.load(run, state);
    return run;
  }

  private take(state: State, cause: Cause, emit: Emit, work: (run: Run) => void): void {
    const { store } = this;
    const { ends, limit } = everyPath(this.world, cause.node, (run) => {
      store.load(run, state);
      const { tasks } = run;
      try {
        work(run);
      } catch (signal) {
        if (!(signal instanceof Thrown)) throw signal;
      }
      const hasActed = run.effect !== undefined || run.settles.size > 0;
      const next = hasActed || run.tasks !== tasks ? store.save(run, state) : undefined;
      return next && (hasActed || next[TASKS] !== state[TASKS]) ? { run, next } : undefined;
    });
    if (limit) this.gaps.set(state.join(), limit);
    this.table.emit(this.leaves(state)[0], cause, ends, !limit, emit);
  }

  gap(state: State): string | undefined {
    const limit = this.gaps.size > 0 ? (this.gaps.get(state.join()) ?? this.beginnings.limit) : this.beginnings.limit;
    return limit && `The code at ${placeOf(limit.node)} ${limit.cause}, so some runs were not explored.`;
  }

  chart() {
    const initial = new Set(this.beginnings.ends.map(({ run }) => run.state?.value));
    return { states: statesOf(this.world, initial), transitions: [...this.table.transitions.values()] };
  }

  vocabulary() {
    const { subject, followed, inputs } = this.world;
    return {
      events: [...new Set([...this.triggers.map(({ type }) => type), ...this.table.events])],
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
    const tasks = this.store.tasks.list(state[TASKS]!);
    return [...new Set(tasks.filter(({ kind }) => kind !== 'callback').map(nameOf))];
  }

  unknowns() {
    return [...this.world.inputs].map(([name, node]) => ({ name, reason: `cannot be evaluated (${placeOf(node)})` }));
  }

  assumptions(): string[] {
    return [...ALWAYS_ASSUMED, ...this.world.assumptions];
  }
}
