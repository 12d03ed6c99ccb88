import { KripkitError } from '../automaton/errors.js';
import { cached } from '../automaton/lazy.js';
import { type InputValues, isIgnoredTimer, type Step } from '../automaton/step.js';
import { VectorTable } from '../automaton/vector-table.js';
import { ACTOR_CHANGES, type ActorChanges } from '../automaton/waits.js';
import { isPause, type StateSpace } from '../explore/state-space.js';
import { KripkeBuilder } from './builder.js';
import { allValuations, areCompatible, type Kripke, STATE_LABEL } from './kripke.js';

const MOST_SPLIT_INPUTS = 14;

/** The events, actions, inputs and actors that formulas mention. */
export interface Mentions {
  events: readonly string[];
  actions: readonly string[];
  inputs: readonly string[];
  actors?: readonly string[];
}

export const NO_MENTIONS: Mentions = { events: [], actions: [], inputs: [] };

/** With nothing to tell steps apart by, the state space is the Kripke structure already. */
function unsplit(space: StateSpace): Kripke {
  const { graph, starts, steps, stepOfEdge, open } = space.parts;
  return {
    scheme: 'step',
    space,
    graph,
    starts,
    open,
    moves: steps,
    moveOfEdge: stepOfEdge,
    labels: [STATE_LABEL],
    stateOf: (node) => node,
    labelOf: () => 0,
  };
}

function declaredValuations(inputs: readonly string[]): InputValues[] {
  if (inputs.length <= MOST_SPLIT_INPUTS) return allValuations(inputs);
  throw new KripkitError(
    'too-large',
    `A formula may mention at most ${MOST_SPLIT_INPUTS} inputs under the scheme step, and this one mentions ${inputs.length}.`,
    {
      hint: 'The scheme reduced has no such limit.',
    },
  );
}

/** A node is the automaton just after a step. A state is split only by what the formulas can see of that step. */
export function stepScheme(space: StateSpace, { events, actions, inputs, actors = [] }: Mentions): Kripke {
  if (events.length + actions.length + inputs.length + actors.length === 0) return unsplit(space);
  const builder = new KripkeBuilder('step', space);
  const valuations = space.automaton.inputs === 'declared' ? declaredValuations(inputs) : undefined;

  // The environment gives a declared input a value even where no guard reads it. An unknown guard has one only when read.
  const inputsOf = (step: Step, isStart: boolean): InputValues[] =>
    valuations && !isStart && !isPause(step)
      ? valuations.filter((values) => step.when.some((term) => areCompatible(term, values)))
      : step.when.map((term) =>
          Object.fromEntries(inputs.filter((input) => term[input] === true).map((input) => [input, true])),
        );
  const actorsOf = (step: Step): ActorChanges =>
    Object.fromEntries(
      ACTOR_CHANGES.map((change) => [
        change,
        step.actors?.[change]?.filter((name) => actors.includes(name)).sort() ?? [],
      ]),
    );
  const labelsOf = (step: Step, isStart: boolean): number[] => {
    const event = events.find((type) => type === step.event?.type);
    const performed = actions.filter((action) => step.actions.includes(action));
    return [
      ...new Set(
        inputsOf(step, isStart).map((values) =>
          builder.label({
            phase: 'state',
            event,
            ...(event !== undefined && isIgnoredTimer(step) && { isIgnored: true }),
            actions: performed,
            inputs: values,
            ...(actors.length > 0 && { actors: actorsOf(step) }),
          }),
        ),
      ),
    ];
  };

  const nodes = new VectorTable(2);
  const pair = new Int32Array(2);
  const nodeOf = (state: number, label: number): number => {
    pair[0] = state;
    pair[1] = label;
    const known = nodes.size;
    const node = nodes.intern(pair);
    return node === known ? builder.node(state, label) : node;
  };

  const starts = space.parts.starts.flatMap(({ node, step }) =>
    labelsOf(step, true).map((label) => ({ node: nodeOf(node, label), step })),
  );
  const labelsByStep = new Map<Step, number[]>();
  const { offsets, targets } = space.graph;
  for (let node = 0; node < nodes.size; node++) {
    const state = nodes.word(node, 0);
    for (let edge = offsets[state]!; edge < offsets[state + 1]!; edge++) {
      const step = space.step(edge);
      for (const label of cached(labelsByStep, step, () => labelsOf(step, false)))
        builder.edge(node, nodeOf(targets[edge]!, label), step);
    }
  }
  return builder.build(starts);
}
