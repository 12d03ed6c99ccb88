import { type Automaton, type Emit, withChanges } from '../../../../src/automaton/automaton.js';
import type { Transition } from '../../../../src/automaton/chart.js';
import { cached } from '../../../../src/automaton/lazy.js';
import type { Step } from '../../../../src/automaton/step.js';
import { UNDECIDED_CHILD } from './draft.js';

const isAdded = (state: string) => state.endsWith(UNDECIDED_CHILD);
const writtenState = (state: string) => (isAdded(state) ? state.replace(/\.?\([^(]*$/, '') : state);

/** Hides the states that were added, so that findings and scenarios are about the user's own chart. */
export function asWritten(automaton: Automaton): Automaton {
  const steps = new Map<Step, Step>();
  const written = (one: Transition): Transition =>
    isAdded(one.from) ? { ...one, from: writtenState(one.from), label: 'initial' } : one;
  const through =
    (emit: Emit): Emit =>
    (next, step) =>
      emit(
        next,
        cached(steps, step, () => ({ ...step, transitions: step.transitions.map(written) })),
      );
  return withChanges(automaton, {
    starts: (emit) => automaton.starts(through(emit)),
    steps: (state, emit) => automaton.steps(state, through(emit)),
    leaves: (state) => automaton.leaves(state).map(writtenState),
    chart() {
      const { states, transitions } = automaton.chart();
      return {
        states: states.filter(({ name }) => !isAdded(name)),
        transitions: transitions.filter(({ from }) => !isAdded(from)),
      };
    },
  });
}
