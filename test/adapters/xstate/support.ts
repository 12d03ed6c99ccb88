import * as newest from 'xstate';
import * as oldest from 'xstate-oldest';
import { modelOf } from '../../../adapters/xstate/model.js';
import type { Automaton } from '../../../src/automaton/automaton.js';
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

/** A breadth-first search of up to `most` states. Each has its edges, whose `to` is an index. */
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
  }
  return { starts, nodes, isComplete: nodes.length <= most && nodes.every(({ gap }) => !gap) };
}
