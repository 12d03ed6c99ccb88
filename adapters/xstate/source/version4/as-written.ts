import type { Automaton, Emit } from '../../../../src/automaton/automaton.js';
import type { Chart, Transition } from '../../../../src/automaton/chart.js';
import { cached } from '../../../../src/automaton/lazy.js';
import type { Environment, Model } from '../../../../src/automaton/model.js';
import type { Source } from '../../../../src/automaton/source.js';
import type { Step } from '../../../../src/automaton/step.js';
import { AS_IT_WAS } from './reentry.js';

/** Each stand-in's place, with that of the transition which it stands for. Places are told apart by identity. */
export type StandIns = ReadonlyMap<Source | undefined, Source>;

const isAdded = (state: string) => state.endsWith(AS_IT_WAS);

/** Each of the chart's transitions, by its id, as the user wrote it. */
function writtenForms({ transitions }: Chart, standIns: StandIns): Map<string, Transition> {
  const byPlace = new Map(
    transitions.map((one) => [one.locate(), { ...one, to: one.to.filter((state) => !isAdded(state)) }]),
  );
  return new Map(transitions.map(({ id, locate }) => [id, byPlace.get(standIns.get(locate()) ?? locate())!]));
}

function instantiate(model: Model, standIns: StandIns, environment: Environment): Automaton {
  const whole = model.instantiate({ ...environment, without: undefined });
  const forms = writtenForms(whole.chart(), standIns);
  const without = new Set([...forms].filter(([, form]) => environment.without?.has(form.id)).map(([id]) => id));
  const automaton = without.size ? model.instantiate({ ...environment, without }) : whole;
  const steps = new Map<Step, Step>();
  const written =
    (emit: Emit): Emit =>
    (next, step) =>
      emit(
        next,
        cached(steps, step, () => ({ ...step, transitions: step.transitions.map(({ id }) => forms.get(id)!) })),
      );
  const changes: Partial<Automaton> = {
    starts: (emit) => automaton.starts(written(emit)),
    steps: (state, emit) => automaton.steps(state, written(emit)),
    chart() {
      const { states, transitions } = automaton.chart();
      return {
        states: states.filter(({ name }) => !isAdded(name)),
        transitions: transitions.flatMap(({ id }) => (forms.get(id)!.id === id ? forms.get(id)! : [])),
      };
    },
    remarks: () =>
      (automaton.remarks?.() ?? []).map((remark) => ({
        ...remark,
        message: remark.message.replace('the machine crashes', 'XState 4 logs the error and stays put'),
      })),
  };
  return Object.assign(Object.create(automaton), changes);
}

/** Hides what was added to make XState 5 behave like 4, so that findings and scenarios are about the user's own chart. */
export function asWritten(model: Model, standIns: StandIns): Model {
  return { ...model, instantiate: (environment) => instantiate(model, standIns, environment) };
}
