import type {
  Automaton,
  Emit,
  Memory,
  State,
  StateTest,
  UnknownUse,
  Vocabulary,
} from '../../../src/automaton/automaton.js';
import type { Chart, ControlState } from '../../../src/automaton/chart.js';
import type { Remark } from '../../../src/automaton/facts.js';
import { cached } from '../../../src/automaton/lazy.js';
import type { Environment } from '../../../src/automaton/model.js';
import { setField } from '../../../src/automaton/shapes.js';
import type { PendingTimer } from '../../../src/automaton/waits.js';
import { withTraps } from '../../../src/code/live/index.js';
import { assumptionsAbout } from '../../../src/code/live/outer/assumptions.js';
import { within } from '../chart/names.js';
import { covers, type Node } from '../chart/nodes.js';
import { Store, valueIn } from '../chart/store.js';
import { namesOf, STATUSES } from './actors/actor.js';
import { type Child, childrenWithoutLabels, readChildren, someChild } from './actors/children.js';
import { pendingTimers, timersWithoutLabels } from './actors/timers.js';
import { type Component, isWildcard, standInFor } from './component.js';
import { ABSENT } from './context-slots.js';
import { actorNames, checkFields, checkNames, startingNode, strayNames } from './environment.js';
import { ChartFactoring } from './factoring.js';
import { Stepper } from './stepper.js';
import { type Setup, System } from './system.js';

const MOST_PENDING_LISTS = 100_000;

/** An XState machine, with its timers and child actors, as the checker sees it. */
export class XStateAutomaton implements Automaton {
  readonly width: number;
  readonly inputs = 'read';
  readonly memory: Memory | undefined;
  readonly factoring: ChartFactoring | undefined;
  readonly system: System;
  private readonly stepper: Stepper;
  private readonly unresolved: readonly { isActive: StateTest; message: string }[];
  /** By the list of a family: a number for the promises that wait in it. */
  private readonly awaitedIn = new Map<number, number>();
  private readonly pendingLists = new Map<number, readonly string[]>();

  constructor(setup: Setup, environment: Environment) {
    const system = new System(setup, environment);
    this.system = system;
    checkNames(system);
    this.stepper = new Stepper(system, startingNode(system), environment.factored);
    checkFields(system);
    this.width = this.stepper.format.width;
    this.unresolved = (setup.options.gaps ?? []).map(({ state, message }) => ({
      isActive: system.root.stateNames.includes(state) ? this.test('state', state) : () => true,
      message,
    }));
    if (environment.factored && this.unresolved.length === 0 && !setup.options.isRewritten)
      this.factoring = new ChartFactoring(system, this.stepper);
    if (!system.guardsAreFree) {
      this.memory = {
        read: (state) => this.context(state),
        field: (state, name) => this.field(state, name),
        fieldsThatMatter: () => system.influence.fieldsThatMatter(),
      };
    }
  }

  starts(emit: Emit): void {
    this.stepper.starts(emit);
  }

  steps(state: State, emit: Emit): void {
    this.stepper.steps(state, emit);
  }

  withoutIdentity(state: State): void {
    const { system } = this;
    const { format } = this.stepper;
    const words = system.root.fields.withoutLabels(format.toWords(state));
    const { word } = system.slots.timers;
    if (words[word]) words[word] = timersWithoutLabels(system, words[word]);
    for (const { slot } of system.families.all)
      if (words[slot.word]) words[slot.word] = childrenWithoutLabels(system, words[slot.word]!);
    format.toState(words, state);
  }

  batch<T>(work: () => T): T {
    return withTraps(work);
  }

  chart(): Chart {
    const charts = this.system.components.map(({ chart }) => chart);
    const states = new Map<string, ControlState>();
    for (const state of charts.flatMap((chart) => chart.states())) cached(states, state.name, () => state);
    return {
      states: [...states.values()],
      transitions: charts.flatMap(({ rules }) => rules.flatMap(({ transition }) => transition ?? [])),
    };
  }

  vocabulary(): Vocabulary {
    const { survey, environment, components, notes } = this.system;
    const written = components.flatMap(({ chart }) => chart.rules.map(({ definition }) => definition.eventType));
    const descriptors = [...survey.descriptors, ...written, ...Object.keys(environment.events ?? {})].filter(
      (type) => type !== '',
    );
    return {
      events: [
        ...new Set([...descriptors.map((type) => (isWildcard(type) ? standInFor(type) : type)), ...notes.events]),
      ],
      actions: [...notes.actions],
      inputs: [...notes.inputs],
      tags: [...new Set(components.flatMap(({ chart }) => chart.nodes.flatMap(({ definition }) => definition.tags)))],
      propositions: [],
      actors: actorNames(this.system),
      declaredEvents: () =>
        components.flatMap(({ chart }) => this.system.options.declaredEvents?.(chart.machine.config) ?? []),
    };
  }

  leaves(state: State): string[] {
    const own = this.system.root.leaves(state);
    return [...own, ...this.children(state).flatMap(({ identity, words }) => identity.component?.leaves(words) ?? [])];
  }

  status(state: State): 'running' | 'final' | 'crashed' {
    const status = STATUSES[valueIn(state, this.system.slots.status)];
    return status === 'error' ? 'crashed' : status === 'done' ? 'final' : 'running';
  }

  test(kind: 'state' | 'tag' | 'proposition', name: string): StateTest {
    const { root, components } = this.system;
    const nodesOf = ({ chart, stateNames }: Component) =>
      chart.nodes.filter(({ index, definition }) =>
        kind === 'tag' ? definition.tags.includes(name) : stateNames[index] === name,
      );
    const isIn = (nodes: readonly Node[] | undefined, words: ArrayLike<number>) => {
      for (const node of nodes ?? []) if (covers(node, valueIn(words, node.region.slot))) return true;
      return false;
    };
    const own = nodesOf(root);
    // As with `hasTag` and `matches`, a name that the machine has itself is not looked for in its children.
    if (own.length > 0) return (state) => isIn(own, state);
    const nodes = new Map<Component | undefined, Node[]>(
      components.map((component) => [component, nodesOf(component)]),
    );
    return someChild(this.system, ({ identity, words }) => isIn(nodes.get(identity.component), words));
  }

  pending(state: State): readonly string[] {
    const { system, pendingLists } = this;
    const awaited = (list: number) =>
      readChildren(system, list)
        .filter(({ identity, status }) => status === 'active' && system.isAwaited(identity))
        .map(({ identity }) => identity.name);
    const key = [valueIn(state, system.slots.timers)];
    for (const { slot } of system.families.all) {
      const list = state[slot.word]!;
      const known =
        this.awaitedIn.get(list) ?? cached(this.awaitedIn, list, () => system.values.intern(awaited(list).join('\0')));
      key.push(known);
    }
    if (pendingLists.size > MOST_PENDING_LISTS) pendingLists.clear();
    return cached(pendingLists, system.lists.intern(key), () => [
      ...this.timers(state).map(({ name }) => name),
      ...system.families.all.flatMap(({ slot }) => awaited(state[slot.word]!)),
    ]);
  }

  timers(state: State): readonly PendingTimer[] {
    return pendingTimers(this.system, valueIn(state, this.system.slots.timers));
  }

  running(state: State): readonly string[] {
    return this.children(state).flatMap(({ identity, status }) => (status === 'active' ? namesOf(identity) : []));
  }

  /** Asked after `steps`. */
  gap(state: State): string | undefined {
    const { gaps } = this.stepper;
    if (this.system.loaded.gap !== undefined) return this.system.loaded.gap;
    const found = gaps.size > 0 ? gaps.get(state.join()) : undefined;
    if (found !== undefined || this.unresolved.length === 0 || this.status(state) !== 'running') return found;
    return this.unresolved.find(({ isActive }) => isActive(state))?.message;
  }

  unknowns(): readonly UnknownUse[] {
    return [...this.system.notes.unknowns(), ...this.system.mail.doubts];
  }

  remarks(): readonly Remark[] {
    return [...this.system.notes.remarks.values()];
  }

  assumptions(): readonly string[] {
    const { notes, guardsAreFree } = this.system;
    const readsUnknowns = !guardsAreFree && notes.unknowns().length > 0;
    return [
      ...notes.assumptions,
      ...strayNames(this.system).map(
        ({ option, what, name }) =>
          `The option "${option}" names ${name}, and no machine that was explored has such an ${what}.`,
      ),
      ...(readsUnknowns ? ['Code that reads an unknown is taken not to throw because of it.'] : []),
      ...assumptionsAbout(this.system.surroundings, notes.trusted),
    ];
  }

  private children(state: State): Child[] {
    const { system } = this;
    const children = system.families.all.flatMap(({ slot }) => readChildren(system, valueIn(state, slot)));
    return children.sort((a, b) => (a.identity.name < b.identity.name ? -1 : 1));
  }

  /** A child's fields go by its name: `worker.count`. */
  private context(state: State): Record<string, unknown> {
    const context = this.system.root.fields.contents(new Store(this.stepper.format.toWords(state)));
    for (const { identity, words } of this.children(state)) {
      const fields = identity.component?.fields.contents(new Store(words)) ?? {};
      for (const [field, value] of Object.entries(fields)) setField(context, within(identity.name, field), value);
    }
    return context;
  }

  private field(state: State, name: string): unknown {
    const value = this.system.root.fields.peek(this.stepper.format.view(state), name);
    if (value !== ABSENT) return value;
    return name.includes('.') ? this.context(state)[name] : undefined;
  }
}
