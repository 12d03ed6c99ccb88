import { PathTree } from '../../explore/path-tree.js';
import { countedTimers } from '../../time/clocks.js';
import { type Dependencies, writtenFactors } from './dependencies.js';

/**
 * A number of states that the model surely has. Cones that share nothing which changes can each be taken, in no time,
 * to any state that needs no timer to fire. So those states combine freely, and their timers start in any order.
 */
export function fewestStates({ automaton, cones }: Dependencies): number {
  const { factoring } = automaton;
  const written = writtenFactors(factoring);
  const used = new Set<number>();
  let [combinations, orders, timers] = [1, 1, 0];
  for (const { slice, space } of cones) {
    const own = [...slice.cone].filter((factor) => written.has(factor));
    if (own.some((factor) => used.has(factor))) continue;
    for (const factor of own) used.add(factor);
    const isOwn = (edge: number) => {
      const trigger = slice.triggerOf(space.step(edge));
      if (trigger === undefined || factoring.triggers[trigger]!.isTimer) return false;
      return own.some((factor) => factoring.footprints[trigger]!.reads.has(factor));
    };
    const start = space.parts.starts[0]!.node;
    const tree = new PathTree(space.graph, [start], isOwn);
    const states = Array.from({ length: space.size }, (_, id) => id)
      .filter((id) => tree.reaches(id) && space.isRunning(id))
      .map((id) => space.state(id));
    const counted = (state: Int32Array) => countedTimers(space.automaton, state).length;
    combinations *= new Set(states.map((state) => slice.numberOf(state))).size || 1;
    if (states.some((state) => counted(state) > counted(space.state(start)))) orders *= ++timers;
  }
  return Math.max(combinations, orders);
}
