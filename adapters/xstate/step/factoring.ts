import type { Emit, State } from '../../../src/automaton/automaton.js';
import {
  type Factor,
  type Factoring,
  type Footprint,
  type Probe,
  type Projection,
  valueOfFactor,
} from '../../../src/automaton/factoring.js';
import { cached } from '../../../src/automaton/lazy.js';
import { REST } from '../../../src/code/live/index.js';
import { within } from '../chart/names.js';
import type { Slot } from '../chart/store.js';
import { countChildren } from './actors/children.js';
import type { Identity } from './actors/refs.js';
import { isAfterId, readTimers, typeOfTimer, withOnlyTimers } from './actors/timers.js';
import type { Stepper, TriggerGroups } from './stepper.js';
import type { Successors } from './successors.js';
import type { System } from './system.js';

/** One trigger of the factoring: some positions among the stepper's groups. */
interface Source {
  readonly isTimer: boolean;
  readonly groups: TriggerGroups;
  /** The slot that says which positions it has in a state, and the factor that this counts as reading. */
  readonly list?: { slot: Slot; factor: number };
  positions(state: State): readonly number[];
}

const upTo = (count: number) => [...Array(count).keys()];

function describe(system: System, slot: Slot): Pick<Factor, 'name' | 'kind' | 'values' | 'field'> {
  const { chart, fields } = system.root;
  const head = chart.nodes.find(({ region }) => region.slot === slot);
  if (head) {
    const name = chart.nameOf(head);
    return {
      name,
      kind: 'region',
      values: [within(name, '(inactive)'), ...head.region.ends.map((end) => chart.nameOf(end))],
    };
  }
  const [field] = [...fields.slots].find(([, own]) => own === slot) ?? [];
  if (typeof field === 'string') return { name: `context.${field}`, kind: 'field', field };
  const family = system.families.all.find((each) => each.slot === slot);
  if (family) return { name: family.invokes[0]?.name ?? 'spawned actors', kind: 'child' };
  if (slot === system.slots.status) return { name: 'status', kind: 'status' };
  return { name: slot === system.slots.timers ? 'timers' : `slot ${slot.word}`, kind: 'other' };
}

/** The root's slots as factors. */
export class ChartFactoring implements Factoring {
  readonly factors: readonly Factor[];
  readonly triggers: readonly Source[];
  readonly footprints: readonly Footprint[];
  growth = 0;
  private readonly indexes: Map<Slot, number>;
  private readonly status: number;
  /** As a factor of a footprint, it stands for the delayed events that are not `after` timers. */
  private readonly timers: number;
  private readonly timerOwners = new Map<number, readonly number[]>();
  private current: Footprint | undefined;

  constructor(
    private readonly system: System,
    private readonly stepper: Stepper,
  ) {
    const { format } = stepper;
    const slots = format.places([...system.root.chart.layout.slots, format.tail]);
    this.indexes = new Map(slots.map((slot, index) => [slot, index]));
    this.factors = slots.map((slot) => ({ ...slot, ...describe(system, slot) }));
    this.status = this.indexes.get(system.slots.status)!;
    this.timers = this.indexes.get(system.slots.timers)!;
    this.triggers = this.sources();
    this.footprints = this.triggers.map(({ list }) => ({
      reads: new Set([this.status, ...(list ? [list.factor] : [])]),
      writes: new Set(),
    }));
    stepper.onWorkedOut = (state, successors) => this.note(state, successors);
    system.onTimer = (owner, id, changes) => this.touch(this.factorOfTimer(owner, id), true, changes);
  }

  get epoch(): number {
    return this.system.heldRefs.epoch;
  }

  steps(state: State, trigger: number, emit: Emit): void {
    if (!this.isRunning(state)) return;
    const { groups, positions } = this.triggers[trigger]!;
    this.current = this.footprints[trigger];
    for (const position of positions(state)) this.stepper.stepsOf(groups, position, position + 1, state, emit);
    this.current = undefined;
  }

  probe(state: State, trigger: number): Probe {
    if (!this.isRunning(state)) return { read: [this.status], outcomes: [], hasGap: false };
    const { format } = this.stepper;
    const { groups, positions, list } = this.triggers[trigger]!;
    const results = positions(state).map((position) => this.stepper.successorsOf(groups, position, state));
    const outcomes = results
      .flatMap(({ all }) => all)
      .map(({ step, store }) => ({
        step,
        next: format.toState(store.words, new Int32Array(format.width)),
        written: this.factorsAt(store.written),
      }));
    const read = [...(list ? [list.slot] : []), ...results.flatMap((each) => this.slotsRead(each))];
    return {
      read: [this.status, ...this.factorsAt(read)],
      outcomes,
      hasGap: results.some(({ gap }) => gap !== undefined),
    };
  }

  factorsOf(kind: 'state' | 'tag' | 'field' | 'pending', name: string): number[] {
    const { root, families, slots } = this.system;
    if (kind === 'pending') return this.factorsAt([slots.timers, ...families.all.map(({ slot }) => slot)]);
    // A child's states and fields go by its name.
    const holders = families.all
      .filter(
        ({ invokes }) =>
          kind === 'tag' ||
          invokes.some((invoke) => name.startsWith(invoke.name) || invoke.name.startsWith(`${name}.`)),
      )
      .concat(families.common)
      .map(({ slot }) => slot);
    if (kind === 'field') {
      const own = [name, REST].flatMap((key) => root.fields.slots.get(key) ?? []);
      const ofChildren = name.includes('.') || !root.fields.slots.has(name) ? holders : [];
      return this.factorsAt([...own, this.stepper.format.tail, ...ofChildren]);
    }
    const own = root.chart.nodes.filter(({ index, definition }) =>
      kind === 'tag' ? definition.tags.includes(name) : root.stateNames[index] === name,
    );
    return this.factorsAt(own.length > 0 ? own.map(({ region }) => region.slot) : holders);
  }

  projection(kept: ReadonlySet<number>): Projection {
    const { system } = this;
    const timerWord = system.slots.timers.word;
    const masks = new Int32Array(this.stepper.format.width);
    for (const { word, shift, mask } of [...kept, this.timers].map((index) => this.factors[index]!))
      masks[word]! |= mask << shift;
    const lists = new Map<number, number>();
    const narrowed = (list: number) =>
      withOnlyTimers(system, list, (timer) => kept.has(this.factorOfTimer(timer.owner, typeOfTimer(timer))));
    return {
      masks,
      dropOtherTimers(state) {
        const list = state[timerWord]!;
        if (list !== 0) state[timerWord] = lists.get(list) ?? cached(lists, list, () => narrowed(list));
      },
    };
  }

  private sources(): Source[] {
    const { system, stepper } = this;
    const { timers } = system.slots;
    const events = stepper.events.trees.map((_, position): Source => {
      const positions = [position];
      return { isTimer: false, groups: stepper.events, positions: () => positions };
    });
    const timed = system.root.chart.rules.filter(({ definition }) => definition.delay !== undefined);
    const owners = [
      ...timed.map(({ site }) => site.node.region.slot),
      ...system.families.all.map(({ slot }) => slot),
      timers,
    ];
    const firings = this.factorsAt(owners).map(
      (factor): Source => ({
        isTimer: true,
        groups: stepper.timers,
        list: { slot: timers, factor },
        positions: (state) => this.ownersIn(state[timers.word]!).flatMap((owner, at) => (owner === factor ? at : [])),
      }),
    );
    const children = system.families.all.map(
      ({ slot }, index): Source => ({
        isTimer: false,
        groups: stepper.families[index]!,
        list: { slot, factor: this.indexes.get(slot)! },
        positions: (state) => upTo(countChildren(system, state[slot.word]!)),
      }),
    );
    return [...events, ...firings, ...children];
  }

  private isRunning(state: State): boolean {
    return valueOfFactor(state, this.factors[this.status]!) === 0;
  }

  private ownersIn(list: number): readonly number[] {
    return cached(this.timerOwners, list, () =>
      readTimers(this.system, list).map((timer) => this.factorOfTimer(timer.owner, typeOfTimer(timer))),
    );
  }

  /** An `after` timer, whose id is the type of its event, belongs to its region or family. */
  private factorOfTimer(owner: Identity, id: unknown): number {
    if (!isAfterId(id)) return this.timers;
    if (owner.parent) return this.indexes.get(owner.family.slot)!;
    const rule = this.system.root.chart.rules.find(
      ({ definition }) => definition.eventType === id && definition.delay !== undefined,
    );
    return rule ? this.indexes.get(rule.site.node.region.slot)! : this.timers;
  }

  private factorsAt(slots: readonly Slot[]): number[] {
    return [...new Set(this.stepper.format.places(slots).map((slot) => this.indexes.get(slot)!))];
  }

  /** The tail is written as a whole, and so is read. */
  private slotsRead({ read, all }: Successors): Slot[] {
    const { format } = this.stepper;
    const writesTail = all.some(({ store }) => format.places(store.written).includes(format.tail));
    return writesTail ? [...read, format.tail] : read;
  }

  private note(state: State, successors: Successors): void {
    const { format } = this.stepper;
    const read = this.factorsAt(this.slotsRead(successors));
    for (const factor of read) if (factor !== this.timers) this.touch(factor, true, false);
    for (const { store } of successors.all) {
      const next = format.toState(store.words, new Int32Array(format.width));
      for (const factor of this.factorsAt(store.written)) {
        const isSame = valueOfFactor(next, this.factors[factor]!) === valueOfFactor(state, this.factors[factor]!);
        if (factor !== this.timers && !(isSame && read.includes(factor))) this.touch(factor, false, true);
      }
    }
  }

  private touch(factor: number, isRead: boolean, isWritten: boolean): void {
    if (!this.current) return;
    const { reads, writes } = this.current;
    const before = reads.size + writes.size;
    if (isRead) reads.add(factor);
    if (isWritten) writes.add(factor);
    this.growth += reads.size + writes.size - before;
  }
}
