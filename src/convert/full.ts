import { KripkitError } from '../automaton/errors.js';
import { cached } from '../automaton/lazy.js';
import type { Step } from '../automaton/step.js';
import { bareStep } from '../automaton/structure.js';
import { formatCount } from '../explore/budget.js';
import { IDLE, isPause, type StateSpace } from '../explore/state-space.js';
import { allValuations, areCompatible, type Kripke } from './kripke.js';
import { PhaseBuilder } from './phases.js';

const MOST_INPUTS = 16;
const MOST_EVENT_NODES = 2_000_000;

function refuseIfTooLargeForFull(states: number, events: number, inputs: number): void {
  if (inputs <= MOST_INPUTS && states * Math.max(1, events) * 2 ** inputs <= MOST_EVENT_NODES) return;
  throw new KripkitError(
    'too-large',
    `The scheme full needs a node for each of 2^${inputs} input valuations, for every state and event. ` +
      `Its limits are ${MOST_INPUTS} inputs and ${formatCount(MOST_EVENT_NODES)} such nodes.`,
    { hint: 'Use the scheme reduced, which is linear in the number of inputs.' },
  );
}

/** An event node for every state, event, input valuation and transition enabled there (Velder 2006). */
export function fullScheme(space: StateSpace): Kripke {
  const { events, inputs } = space.automaton.vocabulary();
  refuseIfTooLargeForFull(space.size, events.length, inputs.length);
  const valuations = allValuations(inputs);
  const builder = new PhaseBuilder('full', space);
  const refusals = new Map(events.map((type): [string, Step] => [type, bareStep({ type })]));

  // A refused event has a node here too, so whichever way the unknowns go, the event leads somewhere.
  const doubtful = new Map<Step, Step>();
  // That is not so of a timer, which another may forestall.
  const inDoubt = (step: Step) =>
    step.doubt?.race || (step.doubt && step.timers?.fired)
      ? step
      : cached(doubtful, step, () => ({ ...step, doubt: { trigger: step.event?.type ?? '', exhaustive: true } }));

  for (let state = 0; state < space.size; state++) {
    const edges = space.graph.edgesFrom(state);
    const byEvent = new Map<string | undefined, number[]>(
      space.parts.open?.[state] ? [] : events.map((type) => [type, []]),
    );
    for (const edge of edges) {
      const step = space.step(edge);
      if (!isPause(step)) cached(byEvent, step.event?.type, () => []).push(edge);
      else if (step === IDLE || events.length === 0) builder.pause(state, step);
    }
    for (const [type, candidates] of byEvent) {
      const mark = candidates.some((edge) => space.step(edge).doubt) ? inDoubt : (step: Step) => step;
      const refusal = type === undefined ? undefined : refusals.get(type);
      for (const values of valuations) {
        const enabled = candidates.filter((edge) => space.step(edge).when.some((term) => areCompatible(term, values)));
        for (const edge of enabled) builder.add(state, mark(space.step(edge)), values, space.graph.targets[edge]!);
        if (enabled.length === 0 && refusal) builder.add(state, mark(refusal), values, state);
      }
    }
  }
  return builder.build();
}
