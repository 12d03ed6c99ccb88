// How long a trigger can go without its response: reachability with one more clock, which the oldest trigger that is
// still unanswered starts. Endless steps in no time never make that clock late.
import { type Kripke, stepAt } from '../convert/kripke.js';
import type { Budget } from '../explore/budget.js';
import { ClockMoves } from '../explore/clock-moves.js';
import type { EdgeFilter } from '../explore/path-tree.js';
import type { StateSet } from '../explore/state-set.js';
import { keepWithin } from '../explore/stopped.js';
import { type ClockMove, Clocks } from '../time/clocks.js';
import { CREDIT, Frontier, type Visit } from '../time/frontier.js';
import { type ClockSource, limitOf, ZERO } from '../time/zone.js';
import type { GraphRun } from './arena.js';

export interface WaitingQuestion {
  kripke: Kripke;
  /** Undefined if only the start is a trigger. */
  triggers: StateSet | undefined;
  responses: StateSet;
  /** Milliseconds. */
  bound: number;
  starts: Kripke['starts'];
  usable: EdgeFilter;
  /** The nodes that a run may be in at all, and those in which it may wait. */
  mayEnter(node: number): boolean;
  mayWait(node: number): boolean;
}

/** A real run on which the response is late. If it has a loop, each turn of that takes at least a millisecond. */
export interface LateRun extends GraphRun {
  /** The number of edges before the trigger. */
  since: number;
  /** The longest that it can have waited at its last step. */
  waited: number;
}

export interface Waiting {
  late: LateRun | undefined;
  /** The least upper bound of all waits, which may be infinite. Undefined if there were too many cases to find it. */
  longest: number | undefined;
}

interface Point extends Visit {
  node: number;
  before: Point | undefined;
  edge: number;
  depth: number;
  /** Where the wait began, if there is one. */
  trigger: Point | undefined;
  /** An earlier point of the wait, twice as far back each time that it is renewed (Brent). */
  landmark: Point | undefined;
}

const NEAR_POINTS = 32;

const watchOf = ({ timers }: Clocks) => timers + 1;

/** Whether the way from `earlier` to `point` takes time, and can be gone again. */
function repeats(earlier: Point, { node, clocks }: Point): boolean {
  if (earlier.node !== node) return false;
  const { zone } = earlier.clocks;
  const sources = Array.from(
    { length: zone.size - 1 },
    (_, i): ClockSource => [i + 1, Number(i + 1 === watchOf(clocks))],
  );
  return clocks.includes(earlier.clocks.with(zone.rearranged(sources)));
}

function loopStart(point: Point): Point | undefined {
  let earlier: Point = point;
  for (let back = 0; back < NEAR_POINTS && earlier !== point.trigger; back++) {
    earlier = earlier.before!;
    if (repeats(earlier, point)) return earlier;
  }
  return point.landmark && repeats(point.landmark, point) ? point.landmark : undefined;
}

class WaitingSearch {
  late: LateRun | undefined;
  longest = 0;
  private readonly frontier: Frontier<Point>;

  constructor(
    private readonly question: WaitingQuestion,
    private readonly moves: ClockMoves,
    order: 'breadth' | 'width',
  ) {
    this.frontier = new Frontier(order);
  }

  /** Whether it came to an end. Once a run is late, only the usual credit goes into finding the longest wait. */
  run(credit: number, budget: Budget): boolean {
    const { frontier, moves } = this;
    const { kripke, starts, usable } = this.question;
    const { offsets, targets } = kripke.graph;
    for (const start of starts) this.arrive(undefined, -1, start.node, moves.atStart(start));
    for (let point = frontier.take(); point && Number.isFinite(this.longest); point = frontier.take()) {
      const [first, end] = [offsets[point.node]!, offsets[point.node + 1]!];
      frontier.charge(point, end - first);
      if (this.late ? frontier.spent > CREDIT.usual || budget.stop() : frontier.spent > credit) return false;
      keepWithin(budget);
      for (let edge = first; edge < end; edge++)
        if (usable(edge)) this.arrive(point, edge, targets[edge]!, moves.along(point.node, edge));
    }
    return true;
  }

  private arrive(before: Point | undefined, edge: number, node: number, move: ClockMove): void {
    const { triggers, responses, bound, mayEnter, mayWait } = this.question;
    const waits = !responses[node] && Boolean(before?.trigger || (triggers ? triggers[node] : !before));
    if (!mayEnter(node) || (waits && !mayWait(node))) return;
    const watch: ClockSource = [before?.trigger ? watchOf(before.clocks) : ZERO, 0];
    const arrival = (before?.clocks ?? Clocks.AT_START).at(move, waits ? watch : undefined);
    if (!arrival) return;
    const until = arrival.waiting();
    // Only how late the response can be matters, and not how early.
    const clocks = waits ? until.with(until.zone.lowering(watchOf(until))) : until;
    const depth = before ? before.depth + 1 : 0;
    const point: Point = {
      place: 2 * node + Number(waits),
      clocks,
      node,
      before,
      edge,
      depth,
      trigger: undefined,
      landmark: undefined,
    };
    if (!this.frontier.add(point) || !waits) return;

    point.trigger = before?.trigger ?? point;
    const steps = depth - point.trigger.depth;
    if (steps > 0) point.landmark = (steps & (steps - 1)) === 0 ? before : before!.landmark;
    const wait = limitOf(clocks.zone.bound(watchOf(clocks), ZERO));
    const loop = loopStart(point);
    this.longest = loop ? Number.POSITIVE_INFINITY : Math.max(this.longest, wait);
    if (this.late || this.longest <= bound) return;
    const edges: number[] = [];
    let first = point;
    for (; first.before; first = first.before) edges.push(first.edge);
    this.late = {
      start: first.node,
      edges: edges.reverse(),
      loop: wait > bound ? null : loop!.depth,
      since: point.trigger.depth,
      waited: limitOf(arrival.zone.bound(watchOf(arrival), ZERO)),
    };
  }
}

export function searchWaits(question: WaitingQuestion, budget: Budget): Waiting {
  const { kripke } = question;
  const moves = new ClockMoves({
    automaton: kripke.space.automaton,
    graph: kripke.graph,
    state: (node) => kripke.space.state(kripke.stateOf(node)),
    step: (edge) => stepAt(kripke, edge)!,
  });
  const nearest = new WaitingSearch(question, moves, 'breadth');
  if (nearest.run(CREDIT.usual, budget)) return { late: nearest.late, longest: nearest.longest };
  if (nearest.late) return { late: nearest.late, longest: undefined };
  const widest = new WaitingSearch(question, moves, 'width');
  return widest.run(CREDIT.large, budget) ? widest : { late: widest.late, longest: undefined };
}
