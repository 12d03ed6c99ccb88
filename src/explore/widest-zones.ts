import type { State } from '../automaton/automaton.js';
import { extended } from '../automaton/extended.js';
import { Clocks, enabling } from '../time/clocks.js';
import { CREDIT, Frontier, type Visit } from '../time/frontier.js';
import type { Budget } from './budget.js';
import { ClockMoves } from './clock-moves.js';
import { explore } from './explore.js';
import { automatonOf, hasUncountedRaces } from './races.js';
import { isPause, STUTTER, type StateSpace } from './state-space.js';

/** The clock values that each state of a space can have, in as few zones as will do. */
export class WidestZones {
  private readonly frontier = new Frontier<Visit>('width');
  private readonly moves: ClockMoves;

  private constructor(
    private readonly space: StateSpace,
    private readonly budget: Budget,
  ) {
    this.moves = new ClockMoves(space);
  }

  /** Undefined if they cost more than `credit`. */
  static of(space: StateSpace, budget: Budget, credit: number): WidestZones | undefined {
    const widest = new WidestZones(space, budget);
    const { frontier, moves } = widest;
    const { offsets, targets } = space.graph;
    const add = (place: number, clocks: Clocks | undefined) => clocks && frontier.add({ place, clocks });
    for (const start of space.parts.starts) add(start.node, Clocks.AT_START.after(moves.atStart(start)));
    for (let visit = frontier.take(); visit; visit = frontier.take()) {
      const { place: node, clocks } = visit;
      frontier.charge(visit, offsets[node + 1]! - offsets[node]!);
      if (frontier.spent > credit || budget.stop()) return undefined;
      for (let edge = offsets[node]!; edge < offsets[node + 1]!; edge++)
        add(targets[edge]!, clocks.after(moves.along(node, edge)));
    }
    return widest;
  }

  /** The space without the steps that time never allows. */
  pruned(): StateSpace {
    const { space, frontier, moves } = this;
    const { graph, parts } = space;
    return explore(automatonOf(space), this.budget, {
      isTimed: true,
      steps(state, emit) {
        const node = parts.table.find(state);
        for (const edge of graph.edgesFrom(node)) {
          const move = moves.along(node, edge);
          if (space.step(edge) !== STUTTER && frontier.visitsOf(node).some(({ clocks }) => enabling(clocks.zone, move)))
            emit(space.state(graph.targets[edge]!), space.step(edge));
        }
      },
    });
  }

  /** A space with a state for each zone, and the zone of each of its states. Undefined if a limit cut it short. */
  graph(): { space: StateSpace; clocks: Clocks[] } | undefined {
    const { space, frontier, moves } = this;
    const { graph, parts } = space;
    const { width } = space.automaton;
    const clocksOf = (state: State) => frontier.visitsOf(parts.table.find(state))[state[width]!]!.clocks;
    const stateOf = (node: number, clocks: Clocks) =>
      Int32Array.of(
        ...space.state(node),
        frontier.visitsOf(node).findIndex((known) => known.clocks.includes(clocks)),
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
