import type { Transition } from '../../automaton/chart.js';
import { cached } from '../../automaton/lazy.js';
import type { Step } from '../../automaton/step.js';
import { existsUntil } from '../../check/reach.js';
import { GraphBuilder } from '../../explore/graph.js';
import type { Routes } from '../../explore/routes.js';
import { noStates, type StateSet } from '../../explore/state-set.js';
import type { StateSpace } from '../../explore/state-space.js';
import type { Evidence } from '../evidence.js';
import { findingKind } from '../kind.js';
import type { StateTree } from '../state-tree.js';

/** Whether a step begins with a timer that fires or an actor that ends. */
const endsAWait = ({ timers, actors }: Step) => !!(timers?.fired ?? actors?.done?.length ?? actors?.failed?.length);

const leaves = (tree: StateTree, state: string, { from, to }: Transition) =>
  tree.isWithin(from, state) && to.some((target) => !tree.isWithin(target, state));

/** The nodes in `state` from which nothing that is written on or inside it can lead out. */
function trapIn(space: StateSpace, tree: StateTree, state: string): StateSet {
  const { graph, parts } = space;
  const isActive = space.automaton.test('state', state);
  const inside = space.where((vector) => isActive(vector) && space.automaton.status(vector) === 'running');
  const ways = parts.steps.map(({ transitions, visits, fault }) => {
    if (fault || transitions.some((transition) => leaves(tree, state, transition))) return 'out';
    const isOwnMove = transitions.some(({ from, to }) => to.length > 0 && tree.isWithin(from, state));
    return visits?.includes(state) && !isOwnMove ? 'restart from outside' : 'on';
  });
  const [exits, moves] = [parts.open?.slice() ?? noStates(space.size), new GraphBuilder()];
  for (let node = 0; node < space.size; node++) {
    for (let edge = graph.offsets[node]!; inside[node] && edge < graph.offsets[node + 1]!; edge++) {
      const [way, target] = [ways[parts.stepOfEdge[edge]!], graph.targets[edge]!];
      // Where nothing at all can happen, the finding is a dead end.
      if (way === 'out' || space.isDeadlock(node)) exits[node] = 1;
      else if (way === 'on' && inside[target]) moves.add(node, target, 0);
    }
  }
  const mayLeave = existsUntil(moves.build(space.size).graph, inside, exits);
  return inside.map((isInside, node) => isInside & (mayLeave[node]! ^ 1));
}

function stuckIn(routes: Routes, { chart, tree }: Evidence) {
  const { space } = routes;
  const [byEvent, failures] = [new Map<string, Step[]>(), new Map<string | undefined, Step[]>()];
  for (const step of space.parts.steps) {
    if (step.event && endsAWait(step)) cached(byEvent, step.event.type, () => []).push(step);
    if (step.actors?.failed && step.transitions.length === 0)
      cached(failures, step.actors.failed[0], () => []).push(step);
  }
  const awaited = new Map<string, Transition[]>();
  for (const each of chart.transitions)
    if (each.label && byEvent.has(each.event)) cached(awaited, each.from, () => []).push(each);

  return [...awaited].flatMap(([state, written]) => {
    const [first] = written.filter((transition) => leaves(tree, state, transition));
    if (!first) return [];
    // Children that are made from one machine have events of the same types.
    const isOwn = ({ transitions }: Step) =>
      transitions.length === 0 || transitions.some(({ component }) => component === first.component);
    const endings = written.flatMap(({ event }) => byEvent.get(event)!).filter(isOwn);
    // `onError: {}` swallows a failure, and is no transition.
    const swallowed = endings.flatMap(({ actors }) => failures.get(actors?.done?.[0]) ?? []);
    const staying = new Set(
      [...endings, ...swallowed].filter(({ transitions }) => !transitions.some((each) => leaves(tree, state, each))),
    );
    if (staying.size === 0) return [];
    const trap = trapIn(space, tree, state);
    const found = routes.toEdge((edge) => !!trap[space.graph.targets[edge]!] && staying.has(space.step(edge)));
    if (!found) return [];
    const { route, step } = found;
    const tried = written.filter(({ event }) => event === step.event!.type);
    const isRefused = tried.length > 0 && !step.transitions.some(({ from }) => from === state);
    return { subject: state, wait: step.label, isRefused, locate: (tried[0] ?? first).locate, route };
  });
}

export const stuck = findingKind({
  name: 'stuck',
  level: 'warning',
  summary: 'What was to lead out of a state has settled, and the state has no other way out',
  rule: (evidence) => evidence.graphs.flatMap((routes) => stuckIn(routes, evidence)),
  sentence: ({ subject, wait, isRefused }) =>
    `The machine can get stuck in ${subject}: on "${wait}" ${isRefused ? 'no guard passes' : 'it stays there'}, and then nothing on or inside the state leads out.`,
});
