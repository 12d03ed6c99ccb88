import * as newest from 'xstate';
import * as oldest from 'xstate-oldest';
import { modelOf } from '../../../adapters/xstate/model.js';
import { verifyFrom } from '../../../src/api/verify.js';
import type { Automaton } from '../../../src/automaton/automaton.js';
import { isUnknown } from '../../../src/automaton/unknown.js';
import { ValueTable } from '../../../src/automaton/values.js';

export const VERSIONS = [
  ['the newest XState', newest],
  ['XState 5.19', oldest],
] as const;

export function instantiate(model, environment = {}): Automaton {
  return model.instantiate({ values: new ValueTable(), unknownFields: new Map(), guards: 'evaluated', ...environment });
}

export function automatonOf(machine, environment = {}, { remembers = true, ...options } = {}): Automaton {
  return instantiate(
    modelOf({ machine, options: { locator: () => undefined, ...options }, isConfig: false, remembers }),
    environment,
  );
}

export function stepsFrom(automaton: Automaton, state?: Int32Array) {
  const found = [];
  const add = (next, step) => found.push({ state: next.slice(), step });
  if (state) automaton.steps(state, add);
  else automaton.starts(add);
  return found;
}

/** A breadth-first search of up to `most` states, or to one with a gap or very many steps. Each has its edges, whose `to` is an index. */
export function graphOf(automaton: Automaton, most = 5000) {
  const indexes = new Map();
  const nodes = [];
  const edgesOf = (from?: Int32Array) =>
    stepsFrom(automaton, from).map(({ state, step }) => {
      if (!indexes.has(state.join())) indexes.set(state.join(), nodes.push({ state, edges: [] }) - 1);
      return { to: indexes.get(state.join()), step };
    });
  const starts = edgesOf();
  for (let i = 0; i < Math.min(nodes.length, most); i++) {
    nodes[i].edges = edgesOf(nodes[i].state);
    nodes[i].gap = automaton.gap(nodes[i].state);
    if (nodes[i].gap || nodes[i].edges.length > 60) return { starts, nodes, isComplete: false };
  }
  return { starts, nodes, isComplete: nodes.length <= most };
}

/** The graph in terms that do not depend on how states are numbered inside: the starts, and then each state. */
export function describeGraph(automaton: Automaton, most: number): string[] {
  const { starts, nodes } = graphOf(automaton, most);
  const edgesOf = (edges) =>
    edges.map(({ to, step: { transitions, doubt, fault, ...rest } }) => [
      to,
      transitions.map(({ id }) => id),
      doubt?.exhaustive,
      JSON.stringify(fault),
      rest,
    ]);
  const show = (value) => JSON.stringify(value, (_, part) => (isUnknown(part) ? '?' : part));
  const fieldsOf = (state) => Object.entries(automaton.memory?.read(state) ?? {}).sort();
  return [
    show(edgesOf(starts)),
    ...nodes.map(({ state, edges, gap }) =>
      show([
        automaton.leaves(state),
        automaton.status(state),
        fieldsOf(state),
        automaton.pending(state),
        gap,
        edgesOf(edges),
      ]),
    ),
  ];
}

/** `verify`, without looking for the machine's source. */
export const check = (machine, options = {}) => verifyFrom(() => [], machine, options);

export const statesOf = (machine, options = {}) => check(machine, options).states;

export function verdicts(machine, properties: string[], options = {}): string[] {
  return check(machine, { ...options, properties }).properties.map(({ verdict, assumed }) =>
    assumed ? `${verdict}, assumed` : verdict,
  );
}
