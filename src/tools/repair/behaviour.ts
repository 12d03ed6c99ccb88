import { cached } from '../../automaton/lazy.js';
import { isPause, type StateSpace } from '../../explore/state-space.js';

/** What a user of the machine can see it do: from each set of active states, which event leads to which others. */
export type Behaviour = Map<string, Set<string>>;

export function behaviourOf(space: StateSpace): Behaviour {
  const { of } = space.controlStates();
  const names = new Map<number, string>();
  const nameOf = (id: number) =>
    cached(names, of[id]!, () => JSON.stringify(space.automaton.leaves(space.state(id)).toSorted()));
  const behaviour: Behaviour = new Map();
  for (let id = 0; id < space.size; id++) {
    const moves = cached(behaviour, nameOf(id), () => new Set<string>());
    for (const edge of space.graph.edgesFrom(id))
      if (!isPause(space.step(edge))) moves.add(`${nameOf(space.graph.targets[edge]!)}${space.step(edge).event?.type}`);
  }
  return behaviour;
}

/** How many moves are gone, and how many are new in states that were reached before. */
export function compare(before: Behaviour, after: Behaviour): { lost: number; gained: number } {
  let [lost, gained] = [0, 0];
  for (const [state, old] of before) {
    const now = after.get(state) ?? new Set();
    const kept = [...old].filter((move) => now.has(move)).length;
    lost += old.size - kept;
    gained += now.size - kept;
  }
  return { lost, gained };
}

/** The sets of states in which events are still taken, but none leads on any more: dead ends in disguise. */
export function newTraps(before: Behaviour, after: Behaviour): string[] {
  const isTrap = (state: string, moves = new Set<string>()) =>
    moves.size > 0 && [...moves].every((move) => move.startsWith(state));
  return [...after]
    .filter(([state, moves]) => before.has(state) && isTrap(state, moves) && !isTrap(state, before.get(state)))
    .map(([state]) => JSON.parse(state).join(' + '));
}
