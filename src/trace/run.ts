import { isDeepStrictEqual } from 'node:util';
import type { State } from '../automaton/automaton.js';
import type { InputValues, Step } from '../automaton/step.js';
import type { GraphRun } from '../check/arena.js';
import { type Kripke, stepAt } from '../convert/kripke.js';
import type { Path } from '../explore/path-tree.js';
import { IDLE, STALL, STUTTER } from '../explore/state-space.js';

export type { GraphRun };

/** One step of the user's automaton, with the state after it. */
export interface TrailMove {
  step: Step;
  state: State;
  /** The input values that the run fixes, where it fixes any. */
  inputs?: InputValues | undefined;
}

/** A run in the automaton's own terms. Every engine ends with one of these. */
export interface Trail {
  start: TrailMove;
  moves: TrailMove[];
  loop: number | null;
}

/** Whether a scenario lists an edge as a step. Staying put for want of any step is not one. */
export function isListed(kripke: Kripke, edge: number): boolean {
  const step = stepAt(kripke, edge);
  return step !== undefined && step !== STUTTER && step !== STALL;
}

/** The number of the automaton's steps that the first `count` edges begin. */
export function stepsWithin(kripke: Kripke, run: GraphRun, count: number): number {
  return run.edges.slice(0, count).filter((edge) => isListed(kripke, edge)).length;
}

export function nodeAfter(kripke: Kripke, run: Path, count: number): number {
  return count === 0 ? run.start : kripke.graph.targets[run.edges[count - 1]!]!;
}

const isSameMove = (a: TrailMove, b: TrailMove) =>
  a.step === b.step && isDeepStrictEqual(a.state, b.state) && isDeepStrictEqual(a.inputs, b.inputs);

/** The same infinite run, with its cycle as short and as early as it can be, but with at least `fewest` moves. */
export function tighten(trail: Trail, fewest = 0): Trail {
  const { start, moves, loop: first } = trail;
  if (first === null) return trail;
  if (first === moves.length) {
    const end = Math.max(Math.min(fewest, first), moves.findLastIndex(({ step }) => step !== IDLE) + 1);
    return { start, moves: moves.slice(0, end), loop: end };
  }
  const cycle = moves.slice(first);
  const repeatsAfter = (turn: number) =>
    cycle.length % turn === 0 && cycle.every((move, at) => at < turn || isSameMove(move, cycle[at - turn]!));
  let turn = 1;
  while (!repeatsAfter(turn)) turn++;
  const stateBefore = (at: number) => (moves[at - 1] ?? start).state;
  const repeatsFrom = (at: number) =>
    isSameMove(moves[at]!, moves[at + turn]!) && isDeepStrictEqual(stateBefore(at), stateBefore(at + turn));
  let loop = moves.length - turn;
  while (loop > 0 && loop + turn > fewest && repeatsFrom(loop - 1)) loop--;
  return { start, moves: moves.slice(0, loop + turn), loop };
}
