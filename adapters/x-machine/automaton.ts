import type { Automaton, Emit, State } from '../../src/automaton/automaton.js';
import type { Chart, Transition } from '../../src/automaton/chart.js';
import { KripkitError } from '../../src/automaton/errors.js';
import { cached } from '../../src/automaton/lazy.js';
import type { Environment } from '../../src/automaton/model.js';
import { ANY_INPUTS, type Fault, type Step, type StepEvent } from '../../src/automaton/step.js';
import { checkEnvironment, samplesOf } from '../data/environment.js';
import type { Site } from '../data/site.js';
import { withTraps } from '../xstate/unknown/index.js';
import { Processor } from './apply.js';
import { chartOf } from './chart.js';
import type { XMachineDefinition } from './index.js';

/** The words of a state. */
const [CONTROL, MEMORY, CRASHED] = [0, 1, 2];

/** One transition tried on one event, with the steps that this has given so far. */
interface Attempt {
  transition: Transition;
  event: StepEvent;
  target: number;
  steps: Map<string, Step>;
}

function eventsOf({ events }: XMachineDefinition, types: readonly string[], environment: Environment): StepEvent[] {
  const all = types.flatMap(
    (type) =>
      samplesOf(environment, type)?.map((payload) => ({ ...payload, type })) ??
      events.filter((event) => event.type === type),
  );
  return [...new Map(all.map((event) => [environment.values.intern(event), event])).values()];
}

function instantiate(definition: XMachineDefinition, chart: Chart, site: Site, environment: Environment): Automaton {
  const names = chart.states.map(({ name }) => name);
  const types = [...new Set(definition.events.map(({ type }) => type))];
  checkEnvironment(environment, { states: names, events: types, fields: Object.keys(definition.memory) });
  if (environment.guards === 'free') {
    throw new KripkitError(
      'unsupported',
      'An X-machine has no guards to set free: its functions decide where it goes.',
    );
  }

  const processor = new Processor(definition, site, environment);
  const events = eventsOf(definition, types, environment);
  const indexes = new Map(names.map((name, index) => [name, index]));
  const attempts = names.map((): Attempt[] => []);
  for (const transition of chart.transitions) {
    const target = indexes.get(transition.to[0]!)!;
    for (const event of events)
      attempts[indexes.get(transition.from)!]!.push({ transition, event, target, steps: new Map() });
  }
  const actions = new Set(definition.outputs);
  const gaps = new Map<string, string>();
  const next = new Int32Array(3);

  function stepOf({ transition, event, steps }: Attempt, outputs: readonly string[], fault?: [Fault['kind'], string]) {
    return cached(steps, outputs.length || fault ? JSON.stringify([outputs, fault]) : '', (): Step => {
      for (const output of outputs) actions.add(output);
      const step = { event, when: ANY_INPUTS, actions: outputs, transitions: [transition] };
      if (!fault) return step;
      const { locate } = site.at('functions', transition.event);
      const message = `The function ${transition.event} ${fault[1]}`;
      return { ...step, fault: { kind: fault[0], subject: transition.from, message, locate } };
    });
  }

  function expand(state: State, emit: Emit): void {
    for (const attempt of attempts[state[CONTROL]!]!) {
      const name = attempt.transition.event;
      const result = processor.apply(name, state[MEMORY]!, attempt.event);
      next.set(state);
      if (result.kind === 'cannot-tell') {
        gaps.set(state.join(), `The function ${name} ${result.reason}.`);
      } else if (result.kind === 'throws') {
        next[CRASHED] = 1;
        emit(next, stepOf(attempt, [], ['crash', `throws: ${result.message}`]));
      } else if (result.kind === 'applies') {
        next[CONTROL] = attempt.target;
        next[MEMORY] = result.memory;
        const fault: [Fault['kind'], string] = ['mutated-context', 'changes the memory that it is given.'];
        emit(next, stepOf(attempt, result.outputs, result.mutates ? fault : undefined));
      } else if (result.mutates) {
        next[CRASHED] = 1;
        emit(next, stepOf(attempt, [], ['mutated-context', 'changes the memory although it does not apply.']));
      }
    }
  }

  return {
    width: next.length,
    inputs: 'declared',
    starts(emit) {
      const start = Int32Array.of(
        indexes.get(environment.from ?? definition.initial)!,
        processor.intern(definition.memory),
        0,
      );
      emit(start, { when: ANY_INPUTS, actions: [], transitions: [] });
    },
    steps(state, emit) {
      if (!state[CRASHED]) withTraps(() => expand(state, emit));
    },
    chart: () => chart,
    vocabulary: () => ({ events: types, actions: [...actions], inputs: [], tags: [], propositions: [] }),
    leaves: (state) => [names[state[CONTROL]!]!],
    status: (state) => (state[CRASHED] ? 'crashed' : chart.states[state[CONTROL]!]!.final ? 'final' : 'running'),
    test(_kind, name) {
      const index = indexes.get(name);
      return (state) => state[CONTROL] === index;
    },
    memory: {
      read: (state) => processor.read(state[MEMORY]!),
      field(state, name) {
        const memory = processor.read(state[MEMORY]!);
        return Object.hasOwn(memory, name) ? memory[name] : undefined;
      },
    },
    gap: (state) => (gaps.size > 0 ? gaps.get(state.join()) : undefined),
    unknowns: () => Array.from(environment.unknownFields, ([field, reason]) => ({ name: `context.${field}`, reason })),
    assumptions: () =>
      Array.from(processor.opaqueClasses, (name) => `Instances of ${name} are compared by identity, and never change.`),
  };
}

/** A state is a metastate: a control state with one value of the memory. */
export function xMachineAutomaton(definition: XMachineDefinition, site: Site): (environment: Environment) => Automaton {
  const chart = chartOf(definition, site);
  return (environment) => instantiate(definition, chart, site, environment);
}
