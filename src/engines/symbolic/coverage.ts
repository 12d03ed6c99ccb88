import type { Exit } from '../../check/fairness-advice.js';
import type { Occurring } from '../coverage.js';
import type { StructureRun } from '../structural/moves.js';
import { complement, ONE, ZERO } from './bdd/nodes.js';
import { NodeSpace } from './node-space.js';
import { Rings, Walker } from './paths.js';
import type { SymbolicStates } from './states.js';

export function whatOccurs(states: SymbolicStates): Occurring {
  const { structure } = states.system;
  const effects = states.effects();
  const active = structure
    .chart()
    .states.filter(({ name, kind }) => kind !== 'history' && states.occurs(structure.where('state', name)));
  return {
    entered: new Set(['', ...active.map(({ name }) => name), ...effects.flatMap(({ visits = [] }) => visits)]),
    fired: new Set(effects.flatMap(({ transitions = [] }) => transitions.map(({ id }) => id))),
  };
}

/** Each event with the transitions that it sets off in some run. */
export function exitsOf(states: SymbolicStates): Exit[] {
  const taken = new Set(states.effects());
  return states.system.structure.commands.flatMap(({ step: { event }, parts }) =>
    parts
      .flatMap(({ options }) => options)
      .flatMap(({ effect }) => {
        const first = effect && taken.has(effect) && effect.transitions?.[0];
        return event && first ? { event, first } : [];
      }),
  );
}

/** Shortest runs to the nearest states that are stuck. Those that rest on no unknown come first. */
export function runsToDeadEnds(states: SymbolicStates, most: number): StructureRun[] {
  const { bdd, encoding, system } = states;
  return bdd.session(() => {
    const runs: StructureRun[] = [];
    let left = bdd.and(states.reachable(), encoding.of(system.deadlock()));
    if (left === ZERO) return runs;
    for (const nodes of system.hasDoubts() ? [new NodeSpace(states, [], true), states.plain] : [states.plain]) {
      const walker = new Walker(nodes.graph, nodes.bits);
      const within = nodes === states.plain ? states.reachable() : nodes.graph.closure('post', nodes.starts, ONE);
      const rings = new Rings(walker, nodes.starts, ONE);
      while (runs.length < most && bdd.meets(left, within)) {
        const path = bdd.withLittleSifting(() => rings.pathTo(left)!);
        runs.push({ moves: nodes.movesAlong(path), loop: null, branches: [] });
        left = bdd.and(left, complement(walker.only(path.at(-1)!)));
      }
    }
    return runs;
  });
}
