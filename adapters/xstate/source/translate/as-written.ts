import type { Automaton, Emit } from '../../../../src/automaton/automaton.js';
import { withChanges } from '../../../../src/automaton/automaton.js';
import type { Chart, Transition } from '../../../../src/automaton/chart.js';
import { cached } from '../../../../src/automaton/lazy.js';
import type { Environment, Model } from '../../../../src/automaton/model.js';
import type { Source } from '../../../../src/automaton/source.js';
import type { Step } from '../../../../src/automaton/step.js';
import { AS_IT_WAS, UNDECIDED_CHILD } from './draft.js';

/** What a config has beside the chart that the user wrote. */
export interface Additions {
  /** Each stand-in's place, with that of the transition which it stands for. Places are told apart by identity. */
  standIns: ReadonlyMap<Source | undefined, Source>;
}

export const isAdded = (state: string) => state.endsWith(AS_IT_WAS) || state.endsWith(UNDECIDED_CHILD);
const writtenState = (state: string) => (isAdded(state) ? state.replace(/\.?\([^(]*$/, '') : state);

/** Each of the chart's transitions, by its id, as the user wrote it. */
function writtenForms({ transitions }: Chart, { standIns }: Additions): Map<string, Transition> {
  const formOf = (one: Transition): Transition => ({
    ...one,
    to: one.to.filter((state) => !isAdded(state)),
    ...(isAdded(one.from) && { from: writtenState(one.from), label: 'initial' }),
  });
  const byPlace = new Map(transitions.map((one) => [one.locate(), formOf(one)]));
  return new Map(transitions.map(({ id, locate }) => [id, byPlace.get(standIns.get(locate()) ?? locate())!]));
}

function instantiate(model: Model, additions: Additions, environment: Environment): Automaton {
  const whole = model.instantiate({ ...environment, without: undefined });
  const forms = writtenForms(whole.chart(), additions);
  const without = new Set([...forms].filter(([, form]) => environment.without?.has(form.id)).map(([id]) => id));
  const automaton = without.size ? model.instantiate({ ...environment, without }) : whole;
  const steps = new Map<Step, Step>();
  const writtenStep = (step: Step) =>
    cached(steps, step, () => ({ ...step, transitions: step.transitions.map(({ id }) => forms.get(id)!) }));
  const through =
    (emit: Emit): Emit =>
    (next, step) =>
      emit(next, writtenStep(step));
  const changes: Partial<Automaton> = {
    starts: (emit) => automaton.starts(through(emit)),
    steps: (state, emit) => automaton.steps(state, through(emit)),
    leaves: (state) => automaton.leaves(state).map(writtenState),
    chart() {
      const { states, transitions } = automaton.chart();
      return {
        states: states.filter(({ name }) => !isAdded(name)),
        transitions: transitions.flatMap(({ id, from }) =>
          forms.get(id)!.id === id && !isAdded(from) ? forms.get(id)! : [],
        ),
      };
    },
  };
  return withChanges(automaton, changes);
}

/** Hides the additions, so that findings and scenarios are about the user's own chart. */
export function asWritten(model: Model, additions: Additions): Model {
  return {
    ...model,
    instantiate: (environment) => instantiate(model, additions, environment),
    withAllCrashes(name) {
      const whole = model.withAllCrashes?.(name);
      return whole && asWritten(whole, additions);
    },
  };
}
