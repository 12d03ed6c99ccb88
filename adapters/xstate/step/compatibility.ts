// kripkit leans on parts of XState that are not public. Before it trusts a copy, it steps one small machine made by it.
import type { Automaton, State } from '../../../src/automaton/automaton.js';
import type { Step } from '../../../src/automaton/step.js';
import { ValueTable } from '../../../src/automaton/values.js';
import { allNodes, isBuiltInAction, type Machine, machineLike } from '../chart/internals.js';
import { resolveAction } from '../chart/references.js';
import { XStateAutomaton } from './automaton.js';

const raise = (type: string) => ({ type: 'xstate.raise', resolve: true, event: { type } });
const end = { type: 'final' };

const PROBE = {
  initial: 'a',
  states: {
    a: {
      entry: 'in',
      exit: 'out',
      on: { GO: [{ guard: () => false }, { guard: () => true, target: 'b', actions: raise('ON') }] },
    },
    b: {
      initial: 'x',
      states: { x: { on: { ON: 'y' } }, y: { always: 'z' }, z: { after: { 1: '#c' } }, h: { type: 'history' } },
    },
    c: { id: 'c', type: 'parallel', states: { p: { on: { BACK: '#d' } }, q: {} } },
    d: { id: 'd', invoke: { src: 'job', onDone: 'b.h' }, on: { END: 'e' } },
    e: end,
  },
};

/** Its last step from each state: the leaves after it, and its actions and transitions. */
const EXPECTED = 'a in 0, b.z out 3, c.p,c.q  1, d  1, b.z  1';

/** The keys under which each of XState's own actions keeps what it was given. */
const FIELDS: Readonly<Record<string, readonly string[]>> = {
  'xstate.assign': ['assignment'],
  'xstate.enqueueActions': ['collect'],
  'xstate.raise': ['event', 'id', 'delay'],
  'xstate.sendTo': ['to', 'event', 'id', 'delay'],
  'xstate.cancel': ['sendId'],
  'xstate.spawnChild': ['id', 'systemId', 'src', 'input', 'syncSnapshot'],
  'xstate.stopChild': ['actorRef'],
};

function lastSteps(automaton: Automaton, count: number): string {
  const seen: string[] = [];
  let last: { state: State; step: Step } | undefined;
  const keep = (state: State, step: Step) => {
    last = { state: state.slice(), step };
  };
  automaton.starts(keep);
  while (last && seen.length < count) {
    const { state, step } = last;
    seen.push(`${automaton.leaves(state)} ${step.actions} ${step.transitions.length}`);
    last = undefined;
    automaton.steps(state, keep);
  }
  return seen.join(', ');
}

function stepsAsExpected(like: Machine): boolean {
  try {
    const setup = {
      machine: machineLike(like, PROBE),
      options: { locator: () => undefined },
      isConfig: true,
      remembers: true,
    };
    const automaton = new XStateAutomaton(setup, {
      values: new ValueTable(),
      unknownFields: new Map(),
      guards: 'evaluated',
    });
    return lastSteps(automaton, 5) === EXPECTED && hasFamiliarActions(setup.machine) && handsOverActions(like);
  } catch {
    return false;
  }
}

/** Before 5.19, actions are performed in another way, and a scenario could not be replayed. */
function handsOverActions(like: Machine): boolean {
  let isHandedOver = false;
  const scope = {
    self: {},
    system: { _sendInspectionEvent() {} },
    defer() {},
    actionExecutor: () => (isHandedOver = true),
  };
  machineLike(like, { entry: 'in' }).getInitialSnapshot(scope);
  return isHandedOver;
}

function hasFamiliarActions(machine: Machine): boolean {
  const written = allNodes(machine.root).flatMap(({ entry, exit, transitions, always }) => [
    ...entry,
    ...exit,
    ...[...transitions.values(), always ?? []].flat().flatMap(({ actions }) => actions),
  ]);
  return [...written, ...Object.keys(machine.implementations.actions ?? {})].every((action) => {
    const { resolved } = resolveAction(machine, action);
    const fields = typeof resolved === 'function' ? FIELDS[Object(resolved).type] : undefined;
    return !fields || (isBuiltInAction(resolved) && fields.every((field) => field in resolved));
  });
}

const verdicts = new WeakMap<object, boolean>();

/** Whether the copy of XState that made a machine works as kripkit expects. */
export function isCompatible(machine: Machine): boolean {
  if (!verdicts.has(machine.constructor)) verdicts.set(machine.constructor, stepsAsExpected(machine));
  return verdicts.get(machine.constructor)! && hasFamiliarActions(machine);
}
