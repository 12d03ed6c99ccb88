import { any } from '../../automaton/condition.js';
import { cached } from '../../automaton/lazy.js';
import { isEnabled, onlyIf } from '../../automaton/structure.js';
import { STALL } from '../../explore/state-space.js';
import { type Bdd, complement, ZERO } from './bdd/nodes.js';
import { type Edges, SymbolicGraph } from './graph.js';
import type { NodeSpace } from './node-space.js';

/**
 * The two graphs that tell whether a verdict rests on unknown guards. In `possible` a state whose exits might all be
 * closed may also stay put. In `sure` we pick an event that is always a step, and the guards pick where it leads.
 */
export function robustGraphs(nodes: NodeSpace): Record<'sure' | 'possible', SymbolicGraph> {
  const { bdd, encoding, relations, system } = nodes.states;
  const keep = bdd.keeper();
  const stalling = !system.options.mayIdle && system.mayStall();
  const stall = relations.of({ step: STALL, parts: [onlyIf(stalling)] }, nodes.labels);
  const every = [...nodes.steps.map(({ relation }) => relation), stall];

  const forced = (group: readonly Edges[], where: Bdd): Edges => {
    const union = (direction: keyof Edges, set: Bdd) =>
      bdd.fold(group, ZERO, (found, edges) => bdd.or(found, edges[direction](set)));
    return { pre: (set) => bdd.without(where, union('pre', complement(set))), post: (set) => union('post', set) };
  };
  const byTrigger = new Map<unknown, (typeof nodes.steps)[number][]>();
  for (const step of nodes.steps) {
    const { doubt } = step.command.step;
    if (doubt?.exhaustive !== false) cached(byTrigger, doubt?.trigger ?? step, () => []).push(step);
  }
  const groups = [
    ...Array.from(byTrigger.values(), (outcomes) => {
      const enabled = any(outcomes.map(({ command }) => isEnabled(command)));
      const mayFail = keep(() => encoding.withoutInputs(complement(encoding.of(enabled))));
      return forced(
        outcomes.map(({ relation }) => relation),
        complement(mayFail),
      );
    }),
    forced(every, encoding.of(stalling)),
  ];
  return { sure: new SymbolicGraph(bdd, groups, () => groups), possible: new SymbolicGraph(bdd, every, () => every) };
}
