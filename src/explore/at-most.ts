import type { Automaton, Emit, State } from '../automaton/automaton.js';
import { extended } from '../automaton/extended.js';
import type { Step } from '../automaton/step.js';
import { PathTree } from './path-tree.js';
import { IDLE, type StateSpace } from './state-space.js';

/** How often each of some events may come from outside in one run. */
export type EventLimits = Readonly<Record<string, number>>;

const FEWEST_REPEATS = 4;

const outsideEventOf = ({ event, timers }: Step) => (timers?.fired === undefined ? event?.type : undefined);

/** An automaton with only the runs that keep to the limits. `withheld` is told of each event that a limit holds back. */
export function withEventLimits(inner: Automaton, limits: EventLimits, withheld: Set<string>): Automaton {
  const types = Object.keys(limits);
  const { width } = inner;
  const next = new Int32Array(width + types.length);
  const steps = (state: State, emit: Emit) => {
    let [isMoving, isHeldBack] = [false, false];
    inner.steps(state.subarray(0, width), (target, step) => {
      const index = types.indexOf(outsideEventOf(step)!);
      if (index >= 0 && state[width + index]! >= limits[types[index]!]!) {
        withheld.add(types[index]!);
        isHeldBack = true;
        return;
      }
      next.set(state);
      next.set(target);
      if (index >= 0) next[width + index]!++;
      isMoving = true;
      emit(next, step);
    });
    // The machine is not stuck just because nothing more is sent.
    if (isHeldBack && !isMoving) emit(state, IDLE);
  };
  return extended(inner, types.length, {
    starts: (emit) => inner.starts((state, step) => emit(Int32Array.of(...state, ...types.map(() => 0)), step)),
    steps,
  });
}

/** The outside event that comes most often on the way to where a search was cut short, if it comes again and again. */
export function repeatedEvent(space: StateSpace): string | undefined {
  const { open, starts } = space.parts;
  const tree = new PathTree(
    space.graph,
    starts.map(({ node }) => node),
  );
  const end = open && tree.nearest((node) => open[node]);
  if (end === undefined) return undefined;
  const counts = new Map<string, number>();
  for (const step of tree.pathTo(end)!.edges.map((edge) => space.step(edge))) {
    const type = step.label === undefined ? outsideEventOf(step) : undefined;
    if (type !== undefined) counts.set(type, (counts.get(type) ?? 0) + 1);
  }
  const [most] = [...counts].sort((a, b) => b[1] - a[1]);
  return most && most[1] >= FEWEST_REPEATS ? most[0] : undefined;
}
