import type { Automaton, State } from '../../../src/automaton/automaton.js';
import { all, among, any, negated } from '../../../src/automaton/condition.js';
import { once } from '../../../src/automaton/lazy.js';
import {
  bareStep,
  type Command,
  type Prover,
  type Structure,
  type Variable,
} from '../../../src/automaton/structure.js';
import { isLeaf } from '../chart/nodes.js';
import { enteredBelow } from '../chart/transitions.js';
import { isHistory } from '../chart/tree.js';
import type { XStateAutomaton } from '../step/automaton.js';
import { startingNode } from '../step/environment.js';
import { OUTCOMES_SUFFICE } from '../step/notes/assumptions.js';
import type { System } from '../step/system.js';
import { accept, refuseIf } from './accept.js';
import { refuseSpawning } from './actions.js';
import { unknownsIn } from './guards.js';
import { SymbolicMacrostep } from './macrostep.js';
import { PENDING } from './tasks.js';
import { ChartVariables, isComplete, valuesOf } from './variables.js';

const ANY_TIME_PASSES =
  'This engine does not add up time. A timer waits only for those that started no later and are no longer.';

function activeValues(automaton: Automaton, variables: readonly Variable[]): (state: State) => State {
  const tests = variables.map(({ values }) =>
    values.map((name, value) => (value === 0 ? () => false : automaton.test('state', name))),
  );
  return (state) =>
    Int32Array.from(tests, (own) =>
      Math.max(
        0,
        own.findIndex((isActive) => isActive(state)),
      ),
    );
}

function refuseMemory(automaton: Automaton, { root, guardsAreFree }: System): void {
  const { context } = root.chart.machine.config;
  if (typeof context === 'function') refuseSpawning(context);
  const isEmpty = typeof context !== 'function' && Object.keys(context ?? {}).length === 0;
  refuseIf(!guardsAreFree && !isEmpty, 'it has a context, and its guards are not free');
  automaton.starts((_, { fault }) => refuseIf(fault, 'it cannot be started'));
}

function assumptionsOf({ guardsAreFree, environment }: System, { tasks }: ChartVariables): string[] {
  const hasSamples = Object.values(environment.actors ?? {}).some(
    ({ outputs, errors }) => outputs?.length || errors?.length,
  );
  return [
    ...(guardsAreFree ? ['No function of the machine throws.'] : []),
    ...(hasSamples ? [OUTCOMES_SUFFICE] : []),
    ...(tasks.hasTimersTogether ? [ANY_TIME_PASSES] : []),
  ];
}

/**
 * The structure of a statechart whose steps depend on nothing but its active states, timers, promises and unknown guards.
 * It throws `NoStructure` for any other.
 */
export function chartStructure(automaton: Automaton, prover: Prover): Structure {
  const { system } = automaton as XStateAutomaton;
  const { chart, descriptors } = system.root;
  refuseIf(system.options.isRewritten, 'it was rewritten as it was read from source');
  refuseMemory(automaton, system);
  accept(system);
  const layout = new ChartVariables(system);
  const [canBe, wellFormed] = [prover(layout.variables, layout.order()), layout.wellFormed()];
  const final = isComplete(chart.root, layout.isActive);
  const running = negated(final);
  const isStable = all([wellFormed, running]);

  const { events = {} } = system.environment;
  const macrostep = (type: string) =>
    new SymbolicMacrostep(layout, (condition) => canBe(all([isStable, condition])), type);
  const outside = descriptors.flatMap((type): Command[] => {
    const parts = once(() => macrostep(type).receive(running));
    const samples = Object.hasOwn(events, type) ? events[type]! : [{}];
    return samples.map((sample) => ({ step: bareStep(Object.assign({ type }, sample, { type })), parts: parts() }));
  });
  const tasks = layout.tasks.all;
  const endings = tasks.flatMap((task) =>
    task.endings.map(
      (ending): Command => ({
        step: { ...bareStep(ending.event), label: ending.label },
        parts: macrostep(ending.event.type).end(task, ending),
      }),
    ),
  );
  const from = startingNode(system);
  const first = [chart.root, ...enteredBelow(chart, chart.root, from ? [from] : [])];

  const reason = system.guardsAreFree ? 'is not evaluated' : 'has no implementation';
  const unknown = [...new Set([...layout.guards.values()].flatMap(unknownsIn).map(({ name }) => name))];
  const leaves = chart.nodes
    .filter(isLeaf)
    .map((node) => ({ node, variable: layout.variableOf(node), value: valuesOf(node)[0] }));
  const states = chart.nodes.filter((node) => !isHistory(node));
  const byName = new Map(states.map((node) => [chart.nameOf(node), node]));
  return {
    variables: layout.variables,
    starts: [{ step: bareStep(), parts: new SymbolicMacrostep(layout, canBe, undefined).start(first) }],
    commands: [...outside, ...endings],
    waits: new Map(
      tasks.filter(({ isAwaited }) => isAwaited).map(({ name, variable }) => [name, among(variable, [PENDING])]),
    ),
    hasTimersTogether: layout.tasks.hasTimersTogether,
    assumptions: assumptionsOf(system, layout),
    inputs: 'read',
    final,
    unknowns: unknown.map((name) => ({ name, reason })),
    valuesIn: (instance) => activeValues(instance, layout.variables),
    chart: () => automaton.chart(),
    vocabulary: () => ({ ...automaton.vocabulary(), inputs: unknown }),
    leaves: (state) =>
      leaves.filter(({ variable, value }) => state[variable] === value).map(({ node }) => chart.nameOf(node)),
    where: (kind, name) =>
      any(
        (kind === 'tag' ? states.filter(({ definition }) => definition.tags.includes(name)) : [byName.get(name)!]).map(
          layout.isActive,
        ),
      ),
  };
}
