import type { Automaton, Emit, State } from '../automaton/automaton.js';
import { extended } from '../automaton/extended.js';
import { cached } from '../automaton/lazy.js';
import type { Step } from '../automaton/step.js';
import { VectorTable } from '../automaton/vector-table.js';
import {
  type ClockMove,
  Clocks,
  ClocksTable,
  clockMove,
  costOf,
  countedTimers,
  findCover,
  sharedClockMoves,
} from './clocks.js';
import { CREDIT, FREE_ZONES } from './frontier.js';

/** In place of a zone, once there are too many. From there on the automaton's own steps stand, with their doubts. */
const UNCOUNTED = -1;
const MOST_REMEMBERED_STATES = 50_000;

interface Edge {
  readonly target: number;
  readonly step: Step;
  /** Undefined if it leaves every clock alone. */
  readonly move: ClockMove | undefined;
}

export const withoutRace = (step: Step): Step =>
  step.doubt?.race ? { ...step, doubt: step.doubt.race.besides } : step;

/**
 * An automaton with time counted. A state gains one word, for all the values that its timers' clocks may have after
 * the steps that led to it. A step exists if some of those values allow it, so every path is a real run.
 */
export class Timed {
  readonly automaton: Automaton;
  private readonly clocks = new ClocksTable();
  private readonly states: VectorTable;
  /** Each state is met with many zones, and its steps may be dear. */
  private readonly known = new Map<number, { edges: Edge[]; gap: string | undefined }>();
  private readonly moveOf = sharedClockMoves();
  private readonly certain = new Map<Step, Step>();
  private readonly zonesOf: number[][] = [];
  private readonly next: State;

  constructor(
    private readonly inner: Automaton,
    private credit = CREDIT.usual,
  ) {
    this.states = new VectorTable(inner.width);
    this.next = new Int32Array(inner.width + 1);
    this.automaton = extended(inner, 1, {
      starts: (emit) =>
        inner.starts((state, step) => {
          const clocks = Clocks.AT_START.after(clockMove([], step, countedTimers(inner, state)))!;
          emit(Int32Array.of(...state, this.clocks.intern(clocks)), step);
        }),
      steps: (state, emit) => this.steps(state, emit),
      gap: (state) => this.stepsFrom(state).gap,
    });
  }

  /**
   * Like the automaton's steps, but to an earlier zone of the same state if one includes the new one. Every state and
   * step of the graph still really occurs, and so does the first path found to each, but other paths may not.
   */
  readonly mergingSteps = (state: State, emit: Emit): void => this.steps(state, emit, true);

  private steps(state: State, emit: Emit, merges = false): void {
    const { next } = this;
    const { width } = this.inner;
    const clocks = this.clocks.all[state[width]!];
    const { edges } = this.stepsFrom(state);
    for (const { target, step, move } of edges) {
      const after = move ? clocks?.after(move) : clocks;
      if (clocks && !after) continue;
      this.states.read(target, next);
      next[width] = !after ? UNCOUNTED : merges ? this.merged(target, after, edges.length) : this.clocks.intern(after);
      emit(next, clocks && step.doubt?.race ? cached(this.certain, step, () => withoutRace(step)) : step);
    }
  }

  private merged(state: number, clocks: Clocks, steps: number): number {
    if (clocks.timers === 0) return this.clocks.intern(clocks);
    while (this.zonesOf.length <= state) this.zonesOf.push([]);
    const zones = this.zonesOf[state]!;
    const cover = findCover(zones, (zone) => this.clocks.all[zone]!, clocks);
    if (cover !== undefined) return cover;
    if (this.credit < 0) return UNCOUNTED;
    const zone = this.clocks.intern(clocks);
    if (!zones.includes(zone) && zones.push(zone) > FREE_ZONES) this.credit -= costOf(clocks, steps);
    return zone;
  }

  private stepsFrom(state: State) {
    const { inner, states, known } = this;
    if (known.size > MOST_REMEMBERED_STATES) known.clear();
    const id = states.intern(state);
    return cached(known, id, () => {
      const own = states.read(id);
      const before = countedTimers(inner, own);
      const edges: Edge[] = [];
      inner.steps(own, (next, step) => {
        const move = this.moveOf(before, step, countedTimers(inner, next));
        const isIdle = move.kept.length === before.length && move.fresh.length === 0;
        edges.push({ target: states.intern(next), step, move: isIdle ? undefined : move });
      });
      return { edges, gap: inner.gap?.(own) };
    });
  }
}
