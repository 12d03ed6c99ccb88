import type { Graph } from '@dagrejs/graphlib';
import type { KripkeDefinition } from '../../../adapters/data/index.js';
import { controlGraph } from '../../automaton/control-graph.js';
import type { Options } from '../../engines/options.js';
import { SILENT } from '../../explore/budget.js';
import { readNow } from '../../load/reading.js';
import { callersOf, given } from '../given.js';
import { chartOf } from '../tools/outlook.js';

/**
 * A model's states and transitions as written, in a compound graphlib multigraph. The graph of a Mealy automaton or
 * a Kripke structure can itself be given to `verify`.
 */
export function toGraph<M extends object | string>(model: M, options: Options<M> = {}): Graph {
  const subject = readNow(given(model, options, callersOf(toGraph)));
  const { kind, name, definition } = subject.model;
  const { chart, vocabulary } = chartOf(subject, SILENT);
  const graph = controlGraph(chart);
  if (kind !== 'kripke') {
    const { inputs, events, actions } = vocabulary;
    return graph.setGraph({ kind, name, inputs: [...inputs], events: [...events], actions: [...actions] });
  }
  const { states, logic } = definition as KripkeDefinition;
  for (const [state, labels] of Object.entries(states)) Object.assign(graph.node(state), { labels: [...labels] });
  return graph.setGraph({ kind, name, props: [...vocabulary.propositions], ...(logic && { logic }) });
}
