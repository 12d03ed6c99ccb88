import type { Step } from '../../automaton/step.js';
import type { StateSpace } from '../../explore/state-space.js';
import { type Tour, toursIn } from './tours.js';

/** A run that is sure to happen is better than one that rests on an unknown, and either than one that goes wrong. */
const rankOf = ({ doubt, fault }: Step) => (fault ? 2 : doubt ? 1 : 0);
const RANKS = [0, 1, 2];

export const stepsOf = ({ space, start, edges }: Tour): Step[] => [
  start.step,
  ...edges.map((edge) => space.step(edge)),
];

/** Cuts each tour back to its last step that no other tour makes up for, and drops those that have none. */
function withoutRepeats(tours: readonly Tour[], bestRanks: ReadonlyMap<string, number>): Tour[] {
  const credits = new Map(
    tours.map((tour) => {
      let rank = 0;
      const byStep = stepsOf(tour).map((step) => {
        rank = Math.max(rank, rankOf(step));
        return [...new Set(step.transitions.map(({ id }) => id))].filter((id) => rank <= bestRanks.get(id)!);
      });
      return [tour, byStep];
    }),
  );
  const times = new Map<string, number>();
  for (const id of [...credits.values()].flat(2)) times.set(id, (times.get(id) ?? 0) + 1);
  for (const byStep of [...credits.values()].sort((a, b) => a.length - b.length)) {
    while (byStep.at(-1)?.every((id) => times.get(id)! > 1))
      for (const id of byStep.pop()!) times.set(id, times.get(id)! - 1);
  }
  return [...credits].flatMap(([tour, { length }]) =>
    length ? { ...tour, edges: tour.edges.slice(0, length - 1) } : [],
  );
}

/** Tours that fire each transition on as good a run as there is. Of the spaces, the earlier are the more exact. */
export function chooseTours(spaces: readonly StateSpace[]): { tours: Tour[]; fired: ReadonlySet<string> } {
  const fired = new Set<string>();
  const bestRanks = new Map<string, number>();
  const tours = RANKS.flatMap((rank) => {
    const found = spaces.flatMap((space) => toursIn(space, (step) => rankOf(step) <= rank, fired));
    for (const id of fired) if (!bestRanks.has(id)) bestRanks.set(id, rank);
    return found;
  });
  return { tours: withoutRepeats(tours, bestRanks), fired };
}
