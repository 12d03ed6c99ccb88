import { evaluator } from '../../automaton/condition.js';
import { type Command, isEnabled } from '../../automaton/structure.js';
import { type Exit, exitsAmong } from '../../check/fairness-advice.js';
import {
  asksWhatIsAbsent,
  type Coverage,
  coverageOf,
  MOST_DEAD_ENDS,
  nothingSeen,
  type Occurring,
} from '../coverage.js';
import type { Settings } from '../settings.js';
import { spaceOfPath, spaceOfRun } from '../structural/evidence.js';
import { type StructureRun, take } from '../structural/moves.js';
import type { Structured } from '../structural/structured.js';
import { complement, ONE, ZERO } from './bdd/nodes.js';
import { NodeSpace } from './node-space.js';
import { Rings, Walker } from './paths.js';
import type { SymbolicStates } from './states.js';

function whatOccurs(states: SymbolicStates): Occurring {
  const { structure } = states.system;
  const effects = [...states.effects(), ...states.wholeSteps()];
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
  if (states.system.options.learned) return exitsAmong(states.wholeSteps());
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
function runsToDeadEnds(states: SymbolicStates, most: number): StructureRun[] {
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

/** For each of some commands, a shortest run that ends by taking it. One that rests on no unknown is preferred. */
function runsThrough(states: SymbolicStates, commands: readonly Command[]): StructureRun[] {
  const { bdd, encoding, system } = states;
  if (commands.length === 0) return [];
  return bdd.session(() => {
    const searches = (system.hasDoubts() ? [new NodeSpace(states, [], true), states.plain] : [states.plain]).map(
      (nodes) => ({
        nodes,
        rings: new Rings(new Walker(nodes.graph, nodes.bits), nodes.starts, ONE),
      }),
    );
    return commands.flatMap((command) => {
      for (const { nodes, rings } of searches) {
        const path = bdd.withLittleSifting(() => rings.pathTo(encoding.of(isEnabled(command))));
        if (!path) continue;
        const moves = nodes.movesAlong(path);
        const before = moves.at(-1)!.state;
        const options = command.parts.map((part) => part.options.find(({ when }) => evaluator(before)(when))!);
        return { moves: [...moves, take(system.structure, command, options, before, {})], loop: null, branches: [] };
      }
      return [];
    });
  });
}

export function symbolicCoverage(
  states: SymbolicStates,
  { automaton, runReader, learned }: Structured,
  settings: Settings,
): Coverage {
  if (learned?.listed.isComplete) return coverageOf({ space: learned.listed, exactPart: undefined }, settings);
  const noted = states.system.structure.commands.filter(({ step }) => step.fault || step.remarks?.length);
  return {
    ...nothingSeen(automaton, settings),
    spaces: [
      ...(learned ? [learned.listed] : []),
      ...runsThrough(states, noted).map((run) => spaceOfPath(runReader, run)),
    ],
    occurring: asksWhatIsAbsent(settings) ? whatOccurs(states) : undefined,
    runsToDeadEnds: runsToDeadEnds(states, MOST_DEAD_ENDS).map((run) => spaceOfRun(runReader, run)),
  };
}
