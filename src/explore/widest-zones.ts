// The clock values that each state can have, as few zones as will do. Taking wide zones first spares the narrow ones
// that a breadth-first search meets on the way, which may be thousands for each (Herbreteau and Tran 2015).
import type { State } from '../automaton/automaton.js';
import { extended } from '../automaton/extended.js';
import { Clocks, costOf, enabling } from '../time/clocks.js';
import { CREDIT, FREE_ZONES_PER_STATE } from '../time/timed.js';
import type { Budget } from './budget.js';
import { ClockMoves } from './clock-moves.js';
import { explore } from './explore.js';
import { automatonOf, hasUncountedRaces } from './races.js';
import { isPause, STUTTER, type StateSpace } from './state-space.js';

interface Visit {
  node: number;
  clocks: Clocks;
}

/** A binary heap, with the widest zone on top. */
class Waiting {
  private readonly heap: Visit[] = [];

  add(visit: Visit): void {
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && this.widthAt((at - 1) >> 1) < visit.clocks.zone.extent; at = (at - 1) >> 1)
      heap[at] = heap[(at - 1) >> 1]!;
    heap[at] = visit;
  }

  take(): Visit | undefined {
    const { heap } = this;
    const [top, last] = [heap[0], heap.pop()];
    if (heap.length === 0) return top;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && this.widthAt(child + 1) > this.widthAt(child)) child++;
      if (this.widthAt(child) <= last!.clocks.zone.extent) break;
      [heap[at], at] = [heap[child]!, child];
    }
    heap[at] = last!;
    return top;
  }

  private widthAt(index: number): number {
    return this.heap[index]!.clocks.zone.extent;
  }
}

export class WidestZones {
  /** For each node, zones of which none includes another. */
  private readonly zones: Clocks[][];
  private readonly moves: ClockMoves;

  private constructor(
    private readonly space: StateSpace,
    private readonly budget: Budget,
  ) {
    this.zones = Array.from({ length: space.size }, () => []);
    this.moves = new ClockMoves(space);
  }

  /** Undefined if they cost more than `credit`. */
  static of(space: StateSpace, budget: Budget, credit: number): WidestZones | undefined {
    const widest = new WidestZones(space, budget);
    return widest.search(credit) ? widest : undefined;
  }

  private search(credit: number): boolean {
    const { space, zones, moves } = this;
    const { offsets, targets } = space.graph;
    const waiting = new Waiting();
    const visits = new Int32Array(space.size);
    let spent = 0;
    const add = (node: number, clocks: Clocks | undefined) => {
      if (!clocks) return;
      spent += zones[node]!.length / 8;
      if (zones[node]!.some((known) => known.includes(clocks))) return;
      zones[node] = [...zones[node]!.filter((known) => !clocks.includes(known)), clocks];
      waiting.add({ node, clocks });
    };
    for (const start of space.parts.starts) add(start.node, Clocks.AT_START.after(moves.atStart(start)));
    for (let visit = waiting.take(); visit; visit = waiting.take()) {
      const { node, clocks } = visit;
      if (!zones[node]!.includes(clocks)) continue;
      if (++visits[node]! > FREE_ZONES_PER_STATE) spent += costOf(clocks, offsets[node + 1]! - offsets[node]!);
      if (spent > credit || this.budget.stop()) return false;
      for (let edge = offsets[node]!; edge < offsets[node + 1]!; edge++)
        add(targets[edge]!, clocks.after(moves.along(node, edge)));
    }
    return true;
  }

  /** The space without the steps that time never allows. */
  pruned(): StateSpace {
    const { space, zones, moves } = this;
    const { graph, parts } = space;
    return explore(automatonOf(space), this.budget, {
      isTimed: true,
      steps(state, emit) {
        const node = parts.table.find(state);
        for (const edge of graph.edgesFrom(node)) {
          const move = moves.along(node, edge);
          if (space.step(edge) !== STUTTER && zones[node]!.some(({ zone }) => enabling(zone, move)))
            emit(space.state(graph.targets[edge]!), space.step(edge));
        }
      },
    });
  }

  /** A space with a state for each zone, and the zone of each of its states. Undefined if a limit cut it short. */
  graph(): { space: StateSpace; clocks: Clocks[] } | undefined {
    const { space, zones, moves } = this;
    const { graph, parts } = space;
    const { width } = space.automaton;
    const clocksOf = (state: State) => zones[parts.table.find(state)]![state[width]!]!;
    const stateOf = (node: number, clocks: Clocks) =>
      Int32Array.of(
        ...space.state(node),
        zones[node]!.findIndex((known) => known.includes(clocks)),
      );
    const automaton = extended(automatonOf(space), 1, {
      starts(emit) {
        for (const start of parts.starts)
          emit(stateOf(start.node, Clocks.AT_START.after(moves.atStart(start))!), start.step);
      },
      steps(state, emit) {
        const node = parts.table.find(state);
        for (const edge of graph.edgesFrom(node)) {
          const step = space.step(edge);
          const after = clocksOf(state).after(moves.along(node, edge));
          if (after && step !== STUTTER) emit(isPause(step) ? state : stateOf(graph.targets[edge]!, after), step);
        }
      },
    });
    const result = explore(automaton, this.budget, { isTimed: true });
    if (space.isComplete && !result.isComplete) return undefined;
    return { space: result, clocks: Array.from({ length: result.size }, (_, node) => clocksOf(result.state(node))) };
  }
}

/** Where a search gave up counting time, this drops the states and steps that never occur. Undefined if it cannot. */
export function withOnlyRealSteps(space: StateSpace, budget: Budget, credit = CREDIT.usual): StateSpace | undefined {
  if (!space.automaton.timers || !space.isComplete || !hasUncountedRaces(space)) return space;
  const pruned = WidestZones.of(space, budget, credit)?.pruned();
  return pruned?.isComplete ? pruned : undefined;
}
