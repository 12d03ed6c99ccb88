// What a step does to time. A timer's clock starts at minus its length and fires at 0, so no clock is ever unbounded.
import type { Automaton, State } from '../automaton/automaton.js';
import { cached } from '../automaton/lazy.js';
import type { Step } from '../automaton/step.js';
import type { PendingTimer } from '../automaton/waits.js';
import { atMost, below, type ClockSource, ZERO, Zone } from './zone.js';

/** As in browsers and Node, a chain of timers of no length comes to take time. Else it could hold up the others for ever. */
export const MOST_INSTANT_TIMERS = 5;

/** A step as the clocks see it. Only timers of known length have clocks, numbered from 1 in order of starting. */
export interface ClockMove {
  readonly fired: number | undefined;
  /** The clocks that run on. They come first afterwards. */
  readonly kept: readonly number[];
  /** The lengths of the timers that it starts. */
  readonly fresh: readonly number[];
  /** Whether it fires a timer of no length, and whether one is pending after it. */
  readonly firesInstant: boolean;
  readonly leavesInstant: boolean;
}

export type CountedTimer = PendingTimer & { length: number };

type Timers = readonly CountedTimer[];

const NO_TIMERS: Timers = [];
const counted = new WeakMap<readonly PendingTimer[], Timers>();

/** States that share a list of timers share the answer. */
export function countedTimers(automaton: Pick<Automaton, 'timers'>, state: State): Timers {
  const all = automaton.timers?.(state) ?? NO_TIMERS;
  return cached(counted as Map<typeof all, Timers>, all, () =>
    all.filter((timer): timer is CountedTimer => timer.length !== undefined),
  );
}

/** Works each move out once. A graph has far fewer of them than edges. */
export function sharedClockMoves(): typeof clockMove {
  const known = new Map<Timers, Map<Timers, Map<Step['timers'], ClockMove>>>();
  return (before, step, after) => {
    const from = cached(known, before, () => new Map());
    const between = cached(from, after, () => new Map());
    return cached(between, step.timers, () => clockMove(before, step, after));
  };
}

export function clockMove(
  before: readonly CountedTimer[],
  { timers }: Step,
  after: readonly CountedTimer[],
): ClockMove {
  const kept: number[] = [];
  let fired: number | undefined;
  before.forEach(({ name }, i) => {
    if (name === timers?.fired) fired = i + 1;
    else if (after.length > 0 && !timers?.ended.includes(name)) kept.push(i + 1);
  });
  return {
    fired,
    kept,
    fresh: after.slice(kept.length).map(({ length }) => length),
    firesInstant: fired !== undefined && before[fired - 1]!.length === 0,
    leavesInstant: after.some(({ length }) => length === 0),
  };
}

/** The part of a zone in which a move can be made: its timer is due, and none that was started earlier is. */
export function enabling(zone: Zone, { fired }: ClockMove): Zone | undefined {
  if (fired === undefined) return zone;
  let part = zone.where(ZERO, fired, atMost(0));
  for (let older = 1; older < fired; older++) part = part?.where(older, ZERO, below(0));
  return part;
}

/** How many timers of no length have fired in a row after a move, and how long those that it starts then take. */
export function startedBy(move: ClockMove, chain: number): { chain: number; lengths: readonly number[] } {
  const next = move.leavesInstant ? Math.min(MOST_INSTANT_TIMERS, chain + Number(move.firesInstant)) : 0;
  return { chain: next, lengths: next < MOST_INSTANT_TIMERS ? move.fresh : move.fresh.map((length) => length || 1) };
}

/** What is known of the timers' clocks at some point of a run. The zone may have one more clock after theirs. */
export class Clocks {
  static readonly AT_START = new Clocks(Zone.NO_CLOCKS, 0, 0);

  constructor(
    readonly zone: Zone,
    readonly timers: number,
    readonly chain: number,
  ) {}

  /** At the moment of a move, if it can be made. `extra` is the clock to put after the timers'. */
  at(move: ClockMove, extra?: ClockSource): Clocks | undefined {
    const zone = enabling(this.zone, move);
    if (!zone) return undefined;
    const { chain, lengths } = startedBy(move, this.chain);
    const sources: ClockSource[] = [];
    for (const clock of move.kept) sources.push([clock, 0]);
    for (const length of lengths) sources.push([ZERO, -length]);
    return new Clocks(zone.rearranged(extra ? [...sources, extra] : sources), sources.length, chain);
  }

  /** From a move until the next deadline. */
  after(move: ClockMove, extra?: ClockSource): Clocks | undefined {
    return this.at(move, extra)?.waiting();
  }

  waiting(): Clocks {
    return this.with(this.zone.later(this.timers));
  }

  with(zone: Zone): Clocks {
    return new Clocks(zone, this.timers, this.chain);
  }

  includes({ zone, chain }: Clocks): boolean {
    const own = this.zone;
    return chain === this.chain && zone.size === own.size && zone.extent <= own.extent && own.includes(zone);
  }

  equals(other: Clocks): boolean {
    return this.includes(other) && other.includes(this);
  }
}

/** Roughly the work of following one zone along some steps. */
export const costOf = ({ zone }: Clocks, steps: number): number => (zone.size ** 2 + 16) * (steps + 2);

/** Numbers clocks 0, 1, 2… in order of arrival. */
export class ClocksTable {
  readonly all: Clocks[] = [];
  private readonly byHash = new Map<number, number>();

  intern(clocks: Clocks): number {
    for (let hash = clocks.zone.hash(); ; hash++) {
      const id = this.byHash.get(hash);
      if (id !== undefined && !this.all[id]!.equals(clocks)) continue;
      if (id !== undefined) return id;
      this.byHash.set(hash, this.all.length);
      return this.all.push(clocks) - 1;
    }
  }
}

/** Of many zones, only this many of the first and of the last are asked whether they include a new one. */
const ASKED_AT_EACH_END = 12;

/** One that includes `wanted`. Missing one costs only a state more. */
export function findCover<T>(known: readonly T[], clocksOf: (item: T) => Clocks, wanted: Clocks): T | undefined {
  for (let i = known.length - 1; i >= 0; i--) {
    if (i < known.length - ASKED_AT_EACH_END) i = Math.min(i, ASKED_AT_EACH_END - 1);
    if (clocksOf(known[i]!).includes(wanted)) return known[i];
  }
  return undefined;
}
