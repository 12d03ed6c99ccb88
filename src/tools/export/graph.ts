import type { Graph } from '@dagrejs/graphlib';
import { controlGraph } from '../../automaton/control-graph.js';
import { kripkeDefinitionOf } from '../../automaton/model.js';
import type { Subject } from '../../engines/settings.js';
import type { Controls } from '../../explore/budget.js';
import { chartOf } from './explored.js';

/** The chart as a graphlib graph, labelled with what it takes to read it back as a model. */
export function graphOf(subject: Subject, controls: Controls): Graph {
  const { kind, name } = subject.model;
  const { chart, vocabulary } = chartOf(subject, controls);
  const graph = controlGraph(chart);
  const kripke = kripkeDefinitionOf(subject.model);
  if (!kripke) {
    const { inputs, events, actions } = vocabulary;
    return graph.setGraph({ kind, name, inputs: [...inputs], events: [...events], actions: [...actions] });
  }
  const { states, logic } = kripke;
  for (const [state, labels] of Object.entries(states)) Object.assign(graph.node(state), { labels: [...labels] });
  return graph.setGraph({ kind, name, props: [...vocabulary.propositions], ...(logic && { logic }) });
}
