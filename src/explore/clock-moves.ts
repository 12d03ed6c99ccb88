import { type ClockMove, type CountedTimer, clockMove, countedTimers, sharedClockMoves } from '../time/clocks.js';
import type { Start, StateSpace } from './state-space.js';

/** What the steps of a space do to the clocks, worked out as it is asked for. */
export class ClockMoves {
  private readonly timers = new Map<number, readonly CountedTimer[]>();
  private readonly moveOf = sharedClockMoves();

  constructor(private readonly space: Pick<StateSpace, 'automaton' | 'graph' | 'state' | 'step'>) {}

  timersAt(node: number): readonly CountedTimer[] {
    const { timers, space } = this;
    return timers.get(node) ?? timers.set(node, countedTimers(space.automaton, space.state(node))).get(node)!;
  }

  atStart({ node, step }: Start): ClockMove {
    return clockMove([], step, this.timersAt(node));
  }

  along(source: number, edge: number): ClockMove {
    const { space } = this;
    return this.moveOf(this.timersAt(source), space.step(edge), this.timersAt(space.graph.targets[edge]!));
  }
}
