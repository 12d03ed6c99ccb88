import type { Emit, State } from '../../src/automaton/automaton.js';
import type { Node } from './control/nodes.js';
import { Unsampled } from './notes.js';
import { Outcomes, StepTable } from './outcomes.js';
import { countChildren } from './runtime/children.js';
import { countTimers } from './runtime/timers.js';
import { StepMemo } from './step-memo.js';
import { valueIn } from './store.js';
import type { System } from './system.js';
import { type Trigger, Triggers } from './triggers.js';
import { withTraps } from './unknown/index.js';
import { VectorFormat } from './vector.js';

/** Fields beyond this many share one word, so that a wide context does not make every state wide. */
const MOST_INLINE_FIELDS = 24;

/** Triggers whose steps are worked out, and remembered, together. */
interface Source {
  readonly tree: number;
  triggers(outcomes: Outcomes): readonly Trigger[];
}

/** Gives the steps from a state: from memory where it can, and else by running the actors. */
export class Stepper {
  readonly format: VectorFormat;
  /** By the state's words, joined. */
  readonly gaps = new Map<string, string>();
  private readonly triggers: Triggers;
  private readonly table: StepTable;
  private readonly memo: StepMemo;
  private readonly initial: Outcomes;
  private readonly next: State;
  private readonly slotCount: number;
  private readonly events: readonly Source[];
  /** By position in the state's list of timers, and of children. */
  private readonly timers: Source[] = [];
  private readonly children: Source[] = [];

  constructor(
    private readonly system: System,
    from: Node | undefined,
  ) {
    const { layout } = system.root.chart;
    const controlWords = layout.words;
    this.triggers = new Triggers(system);
    this.table = new StepTable(system);
    this.initial = this.start(from);
    this.format = new VectorFormat(Math.min(layout.words, controlWords + MOST_INLINE_FIELDS), system.lists);
    this.slotCount = new Set([...layout.slots.map((slot) => this.format.place(slot)), this.format.tail]).size;
    this.next = new Int32Array(this.format.width);
    this.memo = new StepMemo(this.format);
    this.events = this.triggers
      .sentTo(system.root)
      .map((group) => ({ tree: this.memo.newTree(), triggers: () => group }));
    const { gap } = this.initial;
    if (gap !== undefined) this.starts((state) => this.gaps.set(state.join(), gap));
  }

  starts(emit: Emit): void {
    for (const { step, store } of this.initial.all) emit(this.format.toState(store.words, this.next), step);
  }

  steps(state: State, emit: Emit): void {
    const { system, events, timers, children, memo } = this;
    const { slots } = system;
    if (valueIn(state, slots.status) !== 0) return;
    for (let i = 0; i < events.length; i++) this.stepsOf(events[i]!, state, emit);
    for (let i = 0, count = countTimers(system, state[slots.timers.word]!); i < count; i++) {
      timers[i] ??= { tree: memo.newTree(), triggers: (outcomes) => this.triggers.ofTimer(outcomes.begin(), i) };
      this.stepsOf(timers[i]!, state, emit);
    }
    for (let i = 0, count = countChildren(system, state[slots.children.word]!); i < count; i++) {
      children[i] ??= { tree: memo.newTree(), triggers: (outcomes) => this.triggers.ofChild(outcomes.begin(), i) };
      this.stepsOf(children[i]!, state, emit);
    }
  }

  private stepsOf(source: Source, state: State, emit: Emit): void {
    if (!this.memo.replay(source.tree, state, emit)) this.workOut(source, state, emit);
  }

  private workOut(source: Source, state: State, emit: Emit): void {
    const { system, format } = this;
    const outcomes = new Outcomes(system, this.table, format.toWords(state));
    withTraps(() => {
      for (const trigger of source.triggers(outcomes)) outcomes.add(trigger);
    });
    if (outcomes.gap !== undefined) this.gaps.set(state.join(), outcomes.gap);
    if (system.remembers) this.memo.remember(source.tree, state, outcomes, this.slotCount);
    for (const { step, store } of outcomes.all) emit(format.toState(store.words, this.next), step);
  }

  private start(from: Node | undefined): Outcomes {
    const { system } = this;
    const given = system.environment.input;
    const input = given === undefined ? Unsampled.input() : given;
    const outcomes = new Outcomes(system, this.table, []);
    const happen: Trigger['happen'] = ({ root }) => {
      root.enter(input, from);
      root.start();
    };
    withTraps(() => outcomes.add({ key: 'start', event: undefined, isAlwaysStep: true, happen }));
    if (outcomes.all.length === 0) {
      outcomes.gap ??= 'No way for the machine to start comes to an end.';
      const doubt = { trigger: 'start', exhaustive: false };
      outcomes.add({
        key: 'stand-in',
        event: undefined,
        isAlwaysStep: true,
        doubt,
        happen: ({ root }) => root.standIn(),
      });
    }
    return outcomes;
  }
}
