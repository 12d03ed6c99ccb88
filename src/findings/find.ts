import type { Chart, Transition } from '../automaton/chart.js';
import type { Fact, Fault, Remark } from '../automaton/facts.js';
import { cached, once } from '../automaton/lazy.js';
import { type Locate, nowhere } from '../automaton/source.js';
import { listSome } from '../automaton/suggest.js';
import { type Path, PathTree } from '../explore/path-tree.js';
import type { StateSpace } from '../explore/state-space.js';
import { FINDING_KINDS } from './kinds/index.js';

export type FindingKind = 'unreachable-state' | 'dead-end' | 'dead-transition' | Fault['kind'] | Remark['kind'];

export interface Found {
  kind: FindingKind;
  level: 'error' | 'warning';
  subject: string;
  message: string;
  locate: Locate;
  /** The shortest path that shows it. */
  path?: Path | undefined;
  /** Whether every such path rests on how an unknown turns out. */
  assumed?: boolean;
}

export const worded = (fact: Fact) => ({
  kind: fact.kind,
  subject: fact.subject,
  locate: fact.locate,
  message: FINDING_KINDS.find(({ name }) => name === fact.kind)!.sentence(fact as never),
});

export const MOST_DEAD_ENDS = 20;

/** Shortest paths, and among them those that no unknown stands in the way of. */
class Approaches {
  private readonly trees: PathTree[];

  constructor(private readonly space: StateSpace) {
    const { graph, parts } = space;
    const certainStarts = parts.starts.filter(({ step }) => !step.doubt);
    this.trees = [
      new PathTree(
        graph,
        certainStarts.map(({ node }) => node),
        (edge) => !space.step(edge).doubt,
      ),
    ];
    if (space.hasDoubts())
      this.trees.push(
        new PathTree(
          graph,
          parts.starts.map(({ node }) => node),
        ),
      );
  }

  /** To the nearest state that passes, and then along the edge that `onward` gives for it, if any. */
  to(test: (state: number) => boolean, onward?: (state: number) => number): Pick<Found, 'path' | 'assumed'> {
    for (const tree of this.trees) {
      const state = tree.nearest(test);
      if (state === undefined) continue;
      const path = tree.pathTo(state)!;
      if (onward) path.edges.push(onward(state));
      return { path, assumed: tree !== this.trees[0] || path.edges.some((edge) => this.space.step(edge).doubt) };
    }
    return {};
  }
}

function faults(space: StateSpace, approaches: () => Approaches): Found[] {
  const alike = new Map<string, Set<Fault>>();
  for (const { fault } of space.parts.steps) {
    if (fault)
      cached(alike, JSON.stringify([fault.kind, fault.subject, fault.locate() ?? fault]), () => new Set()).add(fault);
  }
  return [...alike.values()].flatMap((group): Found[] => {
    const start = space.parts.starts.find(({ step }) => step.fault && group.has(step.fault));
    if (start)
      return [
        {
          ...worded(start.step.fault!),
          level: 'error',
          path: { start: start.node, edges: [] },
          assumed: !!start.step.doubt,
        },
      ];
    const faultyEdge = (state: number) =>
      space.graph.edgesFrom(state).find((edge) => group.has(space.step(edge).fault!));
    const approach = approaches().to(
      (state) => faultyEdge(state) !== undefined,
      (state) => faultyEdge(state)!,
    );
    return approach.path
      ? [{ ...worded(space.step(approach.path.edges.at(-1)!).fault!), level: 'error', ...approach }]
      : [];
  });
}

function deadEnds(space: StateSpace, chart: Chart, approaches: () => Approaches): Found[] {
  // A machine with no states and no transitions only holds its context.
  if (chart.states.length + chart.transitions.length === 0) return [];
  const byName = new Map(chart.states.map((state) => [state.name, state]));
  const byLeaves = new Map<string, { leaves: string[]; states: Set<number> }>();
  for (let state = 0; state < space.size && byLeaves.size < MOST_DEAD_ENDS; state++) {
    if (!space.isDeadlock(state)) continue;
    const all = space.automaton.leaves(space.state(state));
    const unfinished = all.filter((leaf) => !byName.get(leaf)?.final);
    const leaves = unfinished.length ? unfinished : all;
    cached(byLeaves, leaves.join(', '), () => ({ leaves, states: new Set<number>() })).states.add(state);
  }
  return [...byLeaves].map(([subject, { leaves, states }]) => ({
    kind: 'dead-end',
    level: 'warning',
    subject,
    message: `The machine can get stuck${subject && ` in ${listSome(leaves)}`}: nothing more can happen, and it has not finished.`,
    locate: byName.get(leaves[0]!)?.locate ?? nowhere,
    ...approaches().to((state) => states.has(state)),
  }));
}

/** The states that are ever active, if only for a moment within a step. */
export function enteredStates(space: StateSpace): Set<string> {
  const { automaton } = space;
  const { states } = automaton.chart();
  const entered = new Set([
    '',
    ...space.parts.steps.flatMap((step) => [...(step.visits ?? []), ...step.transitions.map(({ from }) => from)]),
  ]);
  let missing = states
    .filter(({ name, kind }) => kind !== 'history' && !entered.has(name))
    .map(({ name }) => ({ name, test: automaton.test('state', name) }));
  // Asking for the leaves costs more than a test, and less than many.
  space.some((state) => {
    const active =
      missing.length > 16 ? automaton.leaves(state) : missing.filter(({ test }) => test(state)).map(({ name }) => name);
    const before = entered.size;
    for (const name of active) entered.add(name);
    if (entered.size > before && (missing.length <= 64 || entered.size % 64 === 0))
      missing = missing.filter(({ name }) => !entered.has(name));
    return missing.length === 0;
  });
  for (const { name, parent } of states.toReversed())
    if (parent !== undefined && entered.has(name)) entered.add(parent);
  return entered;
}

function unreachableStates(chart: Chart, entered: ReadonlySet<string>): Found[] {
  return chart.states
    .filter(({ name, kind }) => !entered.has(name) && kind !== 'history' && kind !== 'component')
    .map(({ name, optional, locate }) => ({
      kind: 'unreachable-state',
      level: optional ? 'warning' : 'error',
      subject: name,
      message: `No run ever reaches ${name}.`,
      locate,
    }));
}

function deadTransitions(chart: Chart, entered: ReadonlySet<string>, fired: ReadonlySet<string>): Found[] {
  const describe = ({ from, to, event, label, guard }: Transition) => {
    const trigger = label ?? event;
    const what = `The transition${trigger && ` ${trigger}`}${guard ? ` [${guard}]` : ''}`;
    return `${what} from ${from || 'the root'}${to.length ? ` to ${to.join(', ')}` : ''} is never taken.`;
  };
  return chart.transitions
    .filter(({ id, from }) => entered.has(from) && !fired.has(id))
    .map((transition) => ({
      kind: 'dead-transition',
      level: 'warning',
      subject: `${transition.from}:${transition.event}`,
      message: describe(transition),
      locate: transition.locate,
    }));
}

export const firedTransitions = (space: StateSpace): Set<string> =>
  new Set(space.parts.steps.flatMap((step) => step.transitions.map(({ id }) => id)));

/** What is never reached or taken, given what is. Only a complete search can say this. */
export function findAbsences(chart: Chart, entered: ReadonlySet<string>, fired: ReadonlySet<string>): Found[] {
  return [...unreachableStates(chart, entered), ...deadTransitions(chart, entered, fired)];
}

/** The built-in findings that a path shows. They stand even if the search is incomplete. */
export function findIncidents(space: StateSpace): Found[] {
  const { automaton } = space;
  const approaches = once(() => new Approaches(space));
  const remarks = (automaton.remarks?.() ?? []).map(({ state, ...remark }): Found => {
    const isThere = state ? automaton.test('state', state) : undefined;
    return {
      ...worded(remark),
      level: 'warning',
      path: isThere && approaches().to((id) => isThere(space.state(id))).path,
    };
  });
  return [...faults(space, approaches), ...deadEnds(space, automaton.chart(), approaches), ...remarks];
}
