// Splits zones until all the clock values in a state allow the same futures, so that branching formulas are exact:
// the coarsest time-abstracting bisimulation (Tripakis and Yovine 2001).

import type { Automaton } from '../automaton/automaton.js';
import { extended } from '../automaton/extended.js';
import { Clocks, enabling, startedBy } from '../time/clocks.js';
import { CREDIT } from '../time/frontier.js';
import type { Timers } from '../time/schedule.js';
import { atMost, ZERO, type Zone } from '../time/zone.js';
import type { Budget } from './budget.js';
import { ClockMoves } from './clock-moves.js';
import { explore } from './explore.js';
import { automatonOf, withoutRaceDoubts } from './races.js';
import { isPause, type StateSpace } from './state-space.js';
import { keepWithin, Stopped, untilStopped } from './stopped.js';
import { WidestZones } from './widest-zones.js';

/** In cells of the zones that are compared. */
const MOST_WORK = 40_000_000;

/** A union of zones. */
type Block = readonly Zone[];

/** Leaves out the zones that others include. */
const tidy = (zones: Block): Block =>
  zones.filter(
    (zone, i) => !zones.some((other, j) => j !== i && other.includes(zone) && (j < i || !zone.includes(other))),
  );

class Partition {
  private readonly blocks: Block[][];
  private readonly moves: ClockMoves;
  /** Blocks that their predecessors have not been split by, each with its node. */
  private readonly waiting = new Map<Block, number>();
  private work = 0;

  constructor(
    private readonly space: StateSpace,
    private readonly clocks: readonly Clocks[],
    private readonly budget: Budget,
  ) {
    this.moves = new ClockMoves(space);
    this.blocks = this.clocks.map(({ zone }) => [[zone]]);
    for (const [node, [whole]] of this.blocks.entries()) this.waiting.set(whole!, node);
  }

  stabilise(): void {
    const { graph } = this.space;
    const { offsets, order } = graph.incoming();
    for (const [block, node] of this.waiting) {
      this.waiting.delete(block);
      keepWithin(this.budget);
      for (const edge of order.subarray(offsets[node], offsets[node + 1])) {
        const source = graph.sourceOf(edge);
        if (isPause(this.space.step(edge)) || this.clocks[source]!.timers === 0) continue;
        const leading = block.flatMap((zone) => this.before(source, edge, zone) ?? []);
        if (leading.length > 0) this.split(source, tidy(leading));
      }
    }
  }

  /** A state gains the number of a block. */
  automaton(): Automaton {
    const { graph, parts } = this.space;
    const listed = automatonOf(this.space);
    const blocksMeeting = (node: number, clocks: Clocks | undefined) =>
      this.blocks[node]!.flatMap((block, i) => (clocks && block.some((zone) => zone.within(clocks.zone)) ? i : []));
    const stateOf = (node: number, block: number) => Int32Array.of(...this.space.state(node), block);
    const timing: Timers = {
      zonesOf: (state) => {
        const blocks = this.blocks[parts.table.find(state)]!;
        return blocks.length > 1 ? blocks[state[listed.width]!] : undefined;
      },
    };
    return extended(listed, 1, {
      ...timing,
      starts: (emit) => {
        for (const start of parts.starts) {
          const [block] = blocksMeeting(start.node, Clocks.AT_START.at(this.moves.atStart(start)));
          emit(stateOf(start.node, block!), start.step);
        }
      },
      steps: (state, emit) => {
        const [node, block] = [parts.table.find(state), state[listed.width]!];
        const now = this.clocks[node]!.with(this.blocks[node]![block]![0]!).waiting();
        const edges = graph.edgesFrom(node);
        listed.steps(state, (_, step) => {
          const edge = edges.shift()!;
          const target = graph.targets[edge]!;
          for (const next of isPause(step) ? [block] : blocksMeeting(target, now.at(this.moves.along(node, edge))))
            emit(stateOf(target, next), step);
        });
      },
    });
  }

  /** The clock values from which some wait and then the edge lead into `goal`. */
  private before(source: number, edge: number, goal: Zone): Zone | undefined {
    const [move, { zone, chain }] = [this.moves.along(source, edge), this.clocks[source]!];
    this.spend(zone);
    const arrival = startedBy(move, chain).lengths.reduce<Zone | undefined>((part, length, i) => {
      const clock = move.kept.length + i + 1;
      return part?.where(clock, ZERO, atMost(-length))?.where(ZERO, clock, atMost(length));
    }, goal);
    const leaving = arrival && enabling(zone, move)?.within(arrival, move.kept);
    return leaving && zone.within(leaving.earlier());
  }

  private split(node: number, by: Block): void {
    const blocks = this.blocks[node]!;
    for (let i = blocks.length - 1; i >= 0; i--) {
      const block = blocks[i]!;
      this.spend(by[0]!, block.length * by.length);
      const inside = block.flatMap((zone) => by.flatMap((other) => zone.within(other) ?? []));
      if (inside.length === 0) continue;
      const outside = by.reduce((rest: Block, other) => {
        this.spend(other, rest.length);
        return rest.flatMap((zone) => zone.without(other));
      }, block);
      if (outside.length === 0) continue;
      this.spend(by[0]!, inside.length ** 2);
      [blocks[i], blocks[blocks.length]] = [tidy(inside), outside];
      this.waiting.delete(block);
      this.waiting.set(blocks[i]!, node).set(outside, node);
    }
  }

  private spend({ size }: Zone, times = 1): void {
    this.work += size * size * times;
    if (this.work > MOST_WORK) throw new Stopped('there are too many zones');
  }
}

/** A space with the same runs as the model, and no race. Undefined if that would take too many states. */
export function splitByTime(space: StateSpace, budget: Budget): StateSpace | undefined {
  const zones = WidestZones.of(withoutRaceDoubts(space), budget, CREDIT.usual)?.graph();
  const partition = zones && new Partition(zones.space, zones.clocks, budget);
  if (!partition || untilStopped(() => partition.stabilise()) instanceof Stopped) return undefined;
  const split = explore(partition.automaton(), budget);
  return split.isComplete || !space.isComplete ? split : undefined;
}
