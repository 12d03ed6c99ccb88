import type { Automaton, State, StateTest } from '../automaton/automaton.js';
import { cached, once } from '../automaton/lazy.js';
import type { Step } from '../automaton/step.js';
import { bareStep } from '../automaton/structure.js';
import { VectorTable } from '../automaton/vector-table.js';
import { type Graph, GraphBuilder } from './graph.js';
import { type StateSet, statesWhere } from './state-set.js';

/** The loop on a state with no step. */
export const STUTTER = bareStep();
/** The loop that `mayIdle` adds. */
export const IDLE = bareStep();
/** The loop that a state would have if unknowns closed all its exits. */
export const STALL: Step = { ...bareStep(), doubt: { trigger: '', exhaustive: false } };
/** Every list of steps starts with these. */
export const PAUSES: readonly Step[] = [STUTTER, IDLE, STALL];

export const isPause = (step: Step): boolean => PAUSES.includes(step);

export interface Start {
  node: number;
  step: Step;
}

export interface SpaceParts {
  automaton: Automaton;
  table: VectorTable;
  graph: Graph;
  starts: readonly Start[];
  steps: readonly Step[];
  /** For each edge, an index into `steps`. */
  stepOfEdge: Int32Array;
  /** The states that may have more steps than their edges show. Absent when the space is complete. */
  open: StateSet | undefined;
  /** Why states are open, in whole sentences. */
  cuts: readonly string[];
}

/** The reachable metastates of an automaton, numbered breadth first. Every state that is not open has an edge. */
export class StateSpace {
  readonly automaton: Automaton;
  readonly graph: Graph;
  readonly size: number;

  constructor(readonly parts: SpaceParts) {
    this.automaton = parts.automaton;
    this.graph = parts.graph;
    this.size = parts.graph.size;
  }

  get isComplete(): boolean {
    return this.parts.open === undefined;
  }

  /** How many states there are, where those that differ only in clocks or counts of events are one. */
  get ownSize(): number {
    const { ownWidth } = this.automaton;
    if (ownWidth === undefined) return this.size;
    const own = new VectorTable(ownWidth);
    this.some((state) => own.intern(state) < 0);
    return own.size;
  }

  state(id: number): State {
    return this.parts.table.read(id);
  }

  step(edge: number): Step {
    return this.parts.steps[this.parts.stepOfEdge[edge]!]!;
  }

  where(test: StateTest): StateSet {
    const buffer = new Int32Array(this.automaton.width);
    return statesWhere(this.size, (id) => test(this.parts.table.read(id, buffer)));
  }

  some(test: StateTest): boolean {
    const buffer = new Int32Array(this.automaton.width);
    for (let id = 0; id < this.size; id++) if (test(this.parts.table.read(id, buffer))) return true;
    return false;
  }

  /** Not final, not crashed, and known to have no step. */
  isDeadlock(id: number): boolean {
    const first = this.graph.offsets[id]!;
    return first < this.graph.offsets[id + 1]! && this.step(first) === STUTTER && this.isRunning(id);
  }

  isRunning(id: number): boolean {
    return this.automaton.status(this.state(id)) === 'running';
  }

  readonly hasDoubts = once(() => this.parts.steps.some((step) => step.doubt && step !== STALL));

  /** Whether unknowns could close every exit of a state. */
  mayStall(id: number): boolean {
    for (let edge = this.graph.offsets[id]!; edge < this.graph.offsets[id + 1]!; edge++) {
      const step = this.step(edge);
      if (step !== IDLE && (!step.doubt || step.doubt.exhaustive)) return false;
    }
    return true;
  }

  /** The space with a `STALL` loop wherever the unknowns might leave no step. */
  readonly withStalls: () => StateSpace = once(() => {
    const edges = new GraphBuilder();
    const { offsets, targets } = this.graph;
    for (let id = 0; id < this.size; id++) {
      const [first, end] = [offsets[id]!, offsets[id + 1]!];
      for (let edge = first; edge < end; edge++) edges.add(id, targets[edge]!, this.parts.stepOfEdge[edge]!);
      if (first < end && this.step(end - 1) !== IDLE && this.mayStall(id)) edges.add(id, id, PAUSES.indexOf(STALL));
    }
    const { graph, payloads } = edges.build(this.size);
    return new StateSpace({ ...this.parts, graph, stepOfEdge: payloads });
  });

  /** Numbers the control states 0, 1, 2…, and gives each metastate's. */
  readonly controlStates = once(() => {
    const numbers = new Map<string, number>();
    const of = new Int32Array(this.size).map((_, id) =>
      cached(numbers, this.automaton.leaves(this.state(id)).toSorted().join('\0'), () => numbers.size),
    );
    return { of, count: numbers.size };
  });
}
