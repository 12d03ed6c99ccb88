import type { Emit, State } from '../../../src/automaton/automaton.js';
import { withTraps } from '../../../src/code/live/index.js';
import type { Node } from '../chart/nodes.js';
import { valueIn } from '../chart/store.js';
import { countChildren } from './actors/children.js';
import { countTimers } from './actors/timers.js';
import type { MachineRunner } from './machine-runner.js';
import { StepMemo } from './memo/step-memo.js';
import { StepTable } from './memo/step-table.js';
import { VectorFormat } from './memo/vector.js';
import { Unsampled } from './notes/notes.js';
import { Successors } from './successors.js';
import type { System } from './system.js';
import { type Trigger, Triggers } from './triggers.js';

/** Fields beyond this many share one word, so that a wide context does not make every state wide. */
const MOST_INLINE_FIELDS = 24;

/** Groups of triggers, by position. The steps of each group are worked out, and remembered, together. */
export interface TriggerGroups {
  readonly trees: number[];
  triggers(position: number, successors: Successors): readonly Trigger[];
}

/** Gives the steps from a state: from memory where it can, and else by running the actors. */
export class Stepper {
  readonly format: VectorFormat;
  /** By the state's words, joined. */
  readonly gaps = new Map<string, string>();
  /** Told of all steps that do not come from memory. */
  onWorkedOut: ((state: State, successors: Successors) => void) | undefined;
  private readonly triggers: Triggers;
  private readonly table: StepTable;
  private readonly memo: StepMemo;
  private readonly initial: Successors;
  private readonly next: State;
  private readonly slotCount: number;
  readonly events: TriggerGroups;
  readonly timers: TriggerGroups = {
    trees: [],
    triggers: (i, successors) => this.triggers.ofTimer(successors.begin(), i),
  };
  readonly families: readonly (TriggerGroups & { word: number })[];

  constructor(
    private readonly system: System,
    from: Node | undefined,
    /** Whether every field is to have a word of its own. */
    isFactored = false,
  ) {
    const { layout } = system.root.chart;
    const controlWords = layout.words;
    this.triggers = new Triggers(system);
    this.table = new StepTable(system);
    this.initial = this.start(from);
    const inline = isFactored ? layout.words : Math.min(layout.words, controlWords + MOST_INLINE_FIELDS);
    this.format = new VectorFormat(inline, system.lists);
    // No step reads the status.
    this.slotCount = this.format.places(layout.slots).length - 1;
    this.next = new Int32Array(this.format.width);
    this.memo = new StepMemo(this.format);
    const groups = this.triggers.sentTo(system.root);
    this.events = { trees: groups.map(() => this.memo.newTree()), triggers: (i) => groups[i]! };
    this.families = system.families.all.map((family) => ({
      word: family.slot.word,
      trees: [],
      triggers: (i, successors) => this.triggers.ofChild(successors.begin(), family, i),
    }));
    const { gap } = this.initial;
    if (gap !== undefined) this.starts((state) => this.gaps.set(state.join(), gap));
  }

  starts(emit: Emit): void {
    for (const { step, store } of this.initial.all) emit(this.format.toState(store.words, this.next), step);
  }

  steps(state: State, emit: Emit): void {
    const { system, events } = this;
    const { slots } = system;
    if (valueIn(state, slots.status) !== 0) return;
    const timers = state[slots.timers.word]!;
    if (!this.stepsOf(events, 0, events.trees.length, state, emit)) return;
    if (timers !== 0 && !this.stepsOf(this.timers, 0, countTimers(system, timers), state, emit)) return;
    for (const family of this.families) {
      const children = state[family.word]!;
      if (children !== 0 && !this.stepsOf(family, 0, countChildren(system, children), state, emit)) return;
    }
  }

  /** Emits the steps of the groups from `first` up to `count`. Tells whether it is worth going on to the state's others. */
  stepsOf(source: TriggerGroups, first: number, count: number, state: State, emit: Emit): boolean {
    const { memo } = this;
    const { trees } = source;
    while (trees.length < count) trees.push(memo.newTree());
    for (
      let i = memo.replay(trees, first, count, state, emit);
      i < count;
      i = memo.replay(trees, i + 1, count, state, emit)
    ) {
      if (this.workOut(source, i, state, emit).isWornOut) return false;
    }
    return true;
  }

  /** Runs the actors, whatever is remembered. */
  successorsOf(source: TriggerGroups, position: number, state: State): Successors {
    const { system, format } = this;
    const { epoch } = system.heldRefs;
    const successors = new Successors(system, this.table, format.toWords(state));
    withTraps(() => {
      for (const trigger of source.triggers(position, successors)) successors.add(trigger);
    });
    if (successors.gap !== undefined) this.gaps.set(state.join(), successors.gap);
    if (system.heldRefs.epoch !== epoch) this.memo.forget();
    return successors;
  }

  private workOut(source: TriggerGroups, position: number, state: State, emit: Emit): Successors {
    const { system, format } = this;
    const { epoch } = system.heldRefs;
    const successors = this.successorsOf(source, position, state);
    this.onWorkedOut?.(state, successors);
    if (system.remembers && system.heldRefs.epoch === epoch)
      this.memo.remember(source.trees[position]!, state, successors, this.slotCount);
    for (const { step, store } of successors.all) emit(format.toState(store.words, this.next), step);
    return successors;
  }

  private start(from: Node | undefined): Successors {
    const { system } = this;
    const given = system.environment.input;
    const input = given === undefined ? Unsampled.input() : given;
    const successors = new Successors(system, this.table, []);
    const happen: Trigger['happen'] = ({ root }) => {
      (root as MachineRunner).enter(system.labels.copyOf(input), from);
      root.start();
    };
    withTraps(() => successors.add({ key: 'start', event: undefined, isAlwaysStep: true, happen }));
    if (successors.all.length === 0) {
      successors.gap ??= 'No way for the machine to start comes to an end.';
      const doubt = { trigger: 'start', exhaustive: false };
      successors.add({
        key: 'stand-in',
        event: undefined,
        isAlwaysStep: true,
        doubt,
        happen: ({ root }) => (root as MachineRunner).standIn(),
      });
    }
    return successors;
  }
}
