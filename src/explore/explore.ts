import type { Automaton, State } from '../automaton/automaton.js';
import { IntList } from '../automaton/int-list.js';
import type { Step } from '../automaton/step.js';
import { VectorTable } from '../automaton/vector-table.js';
import { Timed } from '../time/timed.js';
import { type Budget, formatCount } from './budget.js';
import { Graph } from './graph.js';
import { noStates } from './state-set.js';
import { IDLE, PAUSES, STUTTER, type Start, StateSpace } from './state-space.js';

export interface ExploreOptions {
  mayIdle?: boolean | undefined;
  /** Steps that fail this test do not exist. By default, those whose guard can never be true. */
  admits?: ((step: Step) => boolean) | undefined;
  /**
   * `whyEnough` may give a reason to stop, as a clause. It is asked once `from` states are known, each time that there
   * are four times as many, and when the search `isSlow`.
   */
  enough?: { from: number; isSlow(): boolean; whyEnough(space: StateSpace): string | undefined } | undefined;
  /** To use in place of the automaton's own. */
  steps?: Automaton['steps'];
  /** Set for an automaton that has had its time counted as far as it will be. */
  isTimed?: boolean;
}

const REFUSED = -1;
/** Such a search can no longer be complete, and what it is going to find it has most likely found. */
const MOST_STATES_WITH_GAPS = 2_000;
const STATES_BETWEEN_POLLS = 16;
/** A search that has not got this far may be one whose every state is slow. */
const STATES_POLLED_SINGLY = 1024;
/** Edges are numbered with 32-bit integers, in lists that double. */
const MAX_EDGES = 2 ** 29;

export const isPossible = (step: Step): boolean => step.when.length > 0;

class Search {
  private readonly table: VectorTable;
  private readonly offsets = new IntList();
  private readonly targets = new IntList();
  private readonly stepOfEdge = new IntList();
  private readonly steps = [...PAUSES];
  private readonly stepIds = new Map(PAUSES.map((step, id) => [step, id]));
  private readonly starts: Start[] = [];
  private readonly statesWithGaps = new IntList();
  private readonly gaps = new Set<string>();
  private expanded = 0;
  private askAt: number;
  /** Why the budget ended the search, if it did. */
  stopped: string | undefined;
  /** Set once it has met a race between timers that the clocks could decide. It then goes no further. */
  needsTime = false;

  constructor(
    private readonly automaton: Automaton,
    private readonly budget: Budget,
    private readonly options: ExploreOptions = {},
  ) {
    this.table = new VectorTable(automaton.width);
    this.askAt = options.enough?.from ?? Number.POSITIVE_INFINITY;
    this.offsets.push(0);
    automaton.starts((state, step) => {
      this.idOf(step);
      this.starts.push({ node: this.table.intern(state), step });
    });
  }

  get size(): number {
    return this.table.size;
  }

  get edgeCount(): number {
    return this.targets.length;
  }

  get isOver(): boolean {
    return this.stopped !== undefined || this.expanded === this.table.size;
  }

  /** Goes on until `pauseAt` states are known, or the search is over. */
  advance(pauseAt = Number.POSITIVE_INFINITY): void {
    if (this.automaton.batch) this.automaton.batch(() => this.search(pauseAt));
    else this.search(pauseAt);
  }

  private search(pauseAt: number): void {
    const { table, budget } = this;
    const { enough } = this.options;
    const state = new Int32Array(table.width);
    const describe = () => `${formatCount(table.size)} states, ${formatCount(table.size - this.expanded)} to visit`;
    while (!this.isOver && !this.needsTime && table.size < pauseAt) {
      if (table.size > budget.limits.maxStates) {
        this.stopped = `the limit of ${formatCount(budget.limits.maxStates)} states was reached`;
      } else if (table.size > this.askAt) {
        this.askAt *= 4;
        this.stopped = enough!.whyEnough(this.space());
      } else if (this.statesWithGaps.length >= MOST_STATES_WITH_GAPS) {
        this.stopped = `${formatCount(MOST_STATES_WITH_GAPS)} states have steps that could not be explored`;
      } else if (this.expanded < STATES_POLLED_SINGLY || this.expanded % STATES_BETWEEN_POLLS === 0) {
        this.stopped = this.edgeCount > MAX_EDGES ? 'there are too many steps to hold' : budget.stop(describe);
        if (this.stopped === undefined && enough?.isSlow()) this.stopped = enough.whyEnough(this.space());
      }
      if (this.stopped === undefined) this.expand(table.read(this.expanded, state));
    }
  }

  /** What is known so far. Valid until the search goes on. */
  space(): StateSpace {
    const { automaton, table, starts, steps, expanded } = this;
    const offsets = new Int32Array(table.size + 1).fill(this.edgeCount, expanded);
    offsets.set(this.offsets.view());
    const isComplete = expanded === table.size && this.gaps.size === 0;
    const open = isComplete ? undefined : noStates(table.size).fill(1, expanded);
    for (const id of this.statesWithGaps.view()) open![id] = 1;
    const cuts = [...(this.stopped ? [`The search was cut short: ${this.stopped}.`] : []), ...this.gaps];
    const graph = new Graph(offsets, this.targets.view());
    return new StateSpace({ automaton, table, graph, starts, steps, stepOfEdge: this.stepOfEdge.view(), open, cuts });
  }

  private expand(state: State): void {
    const first = this.edgeCount;
    if (this.options.steps) this.options.steps(state, this.addEdge);
    else this.automaton.steps(state, this.addEdge);
    const gap = this.automaton.gap?.(state);
    if (gap !== undefined) {
      this.gaps.add(gap);
      this.statesWithGaps.push(this.expanded);
    }
    if (this.edgeCount > first) {
      if (this.options.mayIdle) this.addEdge(state, IDLE);
    } else if (gap === undefined) this.addEdge(state, STUTTER);
    this.offsets.push(this.edgeCount);
    this.expanded++;
  }

  private readonly addEdge = (next: State, step: Step): void => {
    const id = this.stepIds.get(step) ?? this.idOf(step);
    if (id === REFUSED) return;
    this.targets.push(this.table.intern(next));
    this.stepOfEdge.push(id);
  };

  private idOf(step: Step): number {
    const id = (this.options.admits ?? isPossible)(step) ? this.steps.push(step) - 1 : REFUSED;
    this.stepIds.set(step, id);
    if (step.doubt?.race && this.automaton.timers && !this.options.isTimed) this.needsTime = true;
    return id;
  }
}

/**
 * A breadth-first search that can be paused and looked at. At the first race between timers it starts again with time
 * counted, so a machine that has none pays nothing for time.
 */
export class Explorer {
  private search: Search;

  constructor(
    private readonly automaton: Automaton,
    private readonly budget: Budget,
    private readonly options: ExploreOptions = {},
  ) {
    this.search = new Search(automaton, budget, options);
  }

  get size(): number {
    return this.search.size;
  }

  get edgeCount(): number {
    return this.search.edgeCount;
  }

  get isOver(): boolean {
    return this.search.isOver;
  }

  get stopped(): string | undefined {
    return this.search.stopped;
  }

  /** Goes on until `pauseAt` states are known, or the search is over. */
  advance(pauseAt?: number): void {
    this.search.advance(pauseAt);
    if (!this.search.needsTime) return;
    const { automaton, mergingSteps } = new Timed(this.automaton);
    this.search = new Search(automaton, this.budget, { ...this.options, steps: mergingSteps, isTimed: true });
    this.search.advance(pauseAt);
  }

  /** What is known so far. Valid until the search goes on. */
  space(): StateSpace {
    return this.search.space();
  }
}

export function explore(automaton: Automaton, budget: Budget, options: ExploreOptions = {}): StateSpace {
  const explorer = new Explorer(automaton, budget, options);
  explorer.advance();
  return explorer.space();
}
