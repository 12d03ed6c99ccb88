// Whether a list of steps can really be taken in time, and when.
import type { Automaton, State } from '../automaton/automaton.js';
import type { Step } from '../automaton/step.js';
import { type ClockMove, Clocks, clockMove, countedTimers, startedBy } from './clocks.js';
import { below, limitOf, type Zone } from './zone.js';

export interface Timers extends Pick<Automaton, 'timers'> {
  /** Where states are told apart by their clocks: the values that this one stands for, just after a step. */
  zonesOf?(state: State): readonly Zone[] | undefined;
}

/** Steps, each with the state after it. Those from `loop` on repeat for ever. */
export interface UntimedRun {
  start: { step: Step; state: State };
  moves: readonly { step: Step; state: State }[];
  loop: number | null;
}

/** That point `to` of a run comes at least `least` after point `from`, or strictly more. Point 0 is the start. */
export interface Separation {
  from: number;
  to: number;
  least: number;
  isStrict?: boolean;
}

const MOST_TURNS = 100;
/** Stands for "a moment later" until it is known how long a moment may be. */
const MOMENT = 2 ** -16;
const MOST_WORK = 20_000_000;

function clockMovesOf(automaton: Timers, { start, moves }: UntimedRun): ClockMove[] {
  const points = [start, ...moves];
  const timers = points.map(({ state }) => countedTimers(automaton, state));
  return points.map(({ step }, i) => clockMove(timers[i - 1] ?? [], step, timers[i]!));
}

const follow = (from: Clocks | undefined, moves: readonly ClockMove[]) =>
  moves.reduce((clocks, move) => clocks?.after(move), from);

/** Whether time allows the steps, and the loop for ever. False also for a loop that does not soon settle down. */
export function isRealRun(automaton: Timers, run: UntimedRun): boolean {
  const moves = clockMovesOf(automaton, run);
  const turn = run.loop === null ? [] : moves.splice(run.loop + 1);
  const seen: Clocks[] = [];
  for (let clocks = follow(Clocks.AT_START, moves); clocks && seen.length < MOST_TURNS; clocks = follow(clocks, turn)) {
    if (seen.some((earlier) => clocks?.includes(earlier))) return true;
    seen.push(clocks);
  }
  return false;
}

/** Whether a timer fires while another is pending, or the clocks tell its states apart, and all their lengths are known. */
export function timeMatters(automaton: Timers, { start, moves }: UntimedRun): boolean {
  const pending = [start, ...moves].map(({ state }) => automaton.timers?.(state) ?? []);
  return (
    moves.some(({ step, state }, i) => (step.timers?.fired && pending[i]!.length > 1) || automaton.zonesOf?.(state)) &&
    pending.every((timers) => timers.every(({ length }) => length !== undefined))
  );
}

/** For each point of a run, a zone that it can be in and must be, if there is any. Undefined if time does not allow the run. */
function zonesAlong(automaton: Timers, run: UntimedRun, moves: readonly ClockMove[]): (Zone | undefined)[] | undefined {
  const zones: (Zone | undefined)[] = [];
  let clocks = Clocks.AT_START;
  for (const [point, { state }] of [run.start, ...run.moves].entries()) {
    const arrival = clocks.at(moves[point]!);
    if (!arrival) return undefined;
    const zone = automaton
      .zonesOf?.(state)
      ?.map((each) => arrival.zone.within(each))
      .find(Boolean);
    zones.push(zone);
    clocks = arrival.with(zone ?? arrival.zone).waiting();
  }
  return zones;
}

function separationsOf(moves: readonly ClockMove[], zones: readonly (Zone | undefined)[]): Separation[] {
  const all: Separation[] = [];
  let pending: { since: number; length: number }[] = [];
  let chain = 0;
  moves.forEach((move, point) => {
    if (point > 0) all.push({ from: point - 1, to: point, least: 0 });
    pending.forEach(({ since, length }, i) => {
      if (i + 1 === move.fired) all.push({ from: since, to: point, least: length });
      all.push({ from: point, to: since, least: -length, isStrict: i + 1 < (move.fired ?? 0) });
    });
    const started = startedBy(move, chain);
    chain = started.chain;
    pending = [
      ...move.kept.map((clock) => pending[clock - 1]!),
      ...started.lengths.map((length) => ({ since: point, length })),
    ];
    // A clock shows the time of the point, less its timer's deadline.
    const clocks = [{ since: point, length: 0 }, ...pending];
    for (const [x, to] of zones[point] ? clocks.entries() : []) {
      for (const [y, from] of clocks.entries()) {
        const bound = zones[point]!.bound(x, y);
        const least = from.length - to.length - limitOf(bound);
        all.push({ from: from.since, to: to.since, least, isStrict: bound === below(limitOf(bound)) });
      }
    }
  });
  return all;
}

/** The least solution, by longest paths (Bellman and Ford), sweeping forwards and backwards in turn. */
function earliest(count: number, separations: readonly Separation[]): number[] | undefined {
  const times = new Array<number>(count).fill(0);
  const sweep = [...separations, ...separations.toReversed()];
  for (let work = 0; work < MOST_WORK && times[0] === 0; work += sweep.length) {
    let isSettled = true;
    for (const { from, to, least, isStrict } of sweep) {
      const time = times[from]! + least + (isStrict ? MOMENT : 0);
      if (time > times[to]!) [times[to], isSettled] = [time, false];
    }
    if (isSettled) return times;
  }
  return undefined;
}

/**
 * The earliest time of each point of a run, in milliseconds, and then of one more point before which nothing else
 * happens. They are whole numbers if that can be. Undefined if time does not allow the run.
 */
export function scheduleOf(automaton: Timers, run: UntimedRun, more: readonly Separation[] = []): number[] | undefined {
  const moves = clockMovesOf(automaton, run);
  const zones = zonesAlong(automaton, run, moves);
  if (!zones) return undefined;
  moves.push({ fired: undefined, kept: [], fresh: [], firesInstant: false, leavesInstant: false });
  const separations = [...separationsOf(moves, zones), ...more];
  const exact = earliest(moves.length, separations);
  for (let moment = 1; exact && moment > MOMENT; moment /= 2) {
    const times = exact.map((time) => Math.floor(time) + ((time % 1) / MOMENT) * moment);
    const isKept = ({ from, to, least, isStrict }: Separation) =>
      isStrict ? times[to]! > times[from]! + least : times[to]! >= times[from]! + least;
    if (separations.every(isKept)) return times;
  }
  return exact;
}
