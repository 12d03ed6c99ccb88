import { type Kripke, stepAt } from '../convert/kripke.js';
import type { Path } from '../explore/path-tree.js';
import { STALL, STUTTER } from '../explore/state-space.js';

/** A finite path through a Kripke structure, or a ρ: a prefix and then a cycle. */
export interface Run extends Path {
  /** The index of the first edge that repeats. */
  loop: number | null;
}

/** Whether a scenario lists an edge as a step. Staying put for want of any step is not one. */
export function isListed(kripke: Kripke, edge: number): boolean {
  const step = stepAt(kripke, edge);
  return step !== undefined && step !== STUTTER && step !== STALL;
}

/** The number of the automaton's steps that the first `count` edges begin. */
export function stepsWithin(kripke: Kripke, run: Run, count: number): number {
  return run.edges.slice(0, count).filter((edge) => isListed(kripke, edge)).length;
}

export function nodeAfter(kripke: Kripke, run: Path, count: number): number {
  return count === 0 ? run.start : kripke.graph.targets[run.edges[count - 1]!]!;
}

/** The same infinite run, with the cycle begun as early as it can be, but not before `earliest` edges. */
export function tighten(kripke: Kripke, run: Run, earliest = 0): Run {
  if (run.loop === null || kripke.scheme !== 'step') return run;
  let { loop } = run;
  let end = run.edges.length;
  const stateAfter = (count: number) => kripke.stateOf(nodeAfter(kripke, run, count));
  const sameStep = (a: number, b: number) =>
    stepAt(kripke, run.edges[a]!) === stepAt(kripke, run.edges[b]!) &&
    stateAfter(a) === stateAfter(b) &&
    kripke.graph.targets[run.edges[a]!] === kripke.graph.targets[run.edges[b]!];
  while (loop > 0 && end > earliest && sameStep(loop - 1, end - 1)) [loop, end] = [loop - 1, end - 1];
  return { start: run.start, edges: run.edges.slice(0, end), loop };
}
