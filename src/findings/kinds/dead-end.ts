import { cached } from '../../automaton/lazy.js';
import { nowhere } from '../../automaton/source.js';
import { listSome } from '../../automaton/suggest.js';
import { MOST_DEAD_ENDS } from '../../engines/coverage.js';
import type { Routes } from '../../explore/routes.js';
import { findingKind } from '../kind.js';

function deadEndsIn(routes: Routes) {
  const { space } = routes;
  const chart = space.automaton.chart();
  // A machine with no states and no transitions only holds its context.
  if (chart.states.length + chart.transitions.length === 0) return [];
  const byName = new Map(chart.states.map((state) => [state.name, state]));
  const byLeaves = new Map<string, { leaves: string[]; states: Set<number> }>();
  for (let state = 0; state < space.size && byLeaves.size < MOST_DEAD_ENDS; state++) {
    if (!space.isDeadlock(state)) continue;
    const all = space.automaton.leaves(space.state(state));
    if (all.length > 0 && all.every((leaf) => byName.get(leaf)?.mayEnd)) continue;
    const unfinished = all.filter((leaf) => !byName.get(leaf)?.final);
    const leaves = unfinished.length ? unfinished : all;
    cached(byLeaves, leaves.join(', '), () => ({ leaves, states: new Set<number>() })).states.add(state);
  }
  // Regions that end independently do so in every combination, and one that shows no new state says nothing new.
  const shown = new Set<string>();
  const isNew = (leaves: string[]) => leaves.filter((leaf) => !shown.has(leaf) && shown.add(leaf)).length > 0;
  const causes = [...byLeaves].filter(([, { leaves }]) => leaves.length < 2 || isNew(leaves));
  return causes.map(([subject, { leaves, states }]) => ({
    subject,
    leaves,
    locate: byName.get(leaves[0]!)?.locate ?? nowhere,
    route: routes.toState((state) => states.has(state)),
  }));
}

export const deadEnd = findingKind({
  name: 'dead-end',
  level: 'warning',
  summary: 'There is no way on from a state, and it is not final',
  rule: ({ graphs, runsToDeadEnds }) => [...graphs, ...runsToDeadEnds].flatMap(deadEndsIn),
  sentence: ({ subject, leaves }) =>
    `The machine can get stuck${subject && ` in ${listSome(leaves)}`}: nothing more can happen, and it has not finished.`,
});
