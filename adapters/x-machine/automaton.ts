import type { Automaton, Emit, State } from '../../src/automaton/automaton.js';
import type { Chart } from '../../src/automaton/chart.js';
import type { Environment } from '../../src/automaton/model.js';
import { ANY_INPUTS, type StepEvent } from '../../src/automaton/step.js';
import { withTraps } from '../../src/code/live/index.js';
import { assumptionsAbout } from '../../src/code/live/outer/assumptions.js';
import { checkEnvironment, samplesOf } from '../data/environment.js';
import type { Site } from '../data/site.js';
import { Processor } from './apply.js';
import { Attempt } from './attempt.js';
import { chartOf } from './chart.js';
import type { XMachineDefinition } from './definition.js';

const REPEATABLE = 'A processing function gives the same result whenever it has the same memory and input.';

/** The words of a state. */
const [CONTROL, MEMORY, CRASHED] = [0, 1, 2];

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

  const processor = new Processor(definition, site, environment);
  const events = eventsOf(definition, types, environment);
  const indexes = new Map(names.map((name, index) => [name, index]));
  const attempts = names.map((): Attempt[] => []);
  for (const transition of chart.transitions) {
    const target = indexes.get(transition.to[0]!)!;
    const { locate } = site.at('functions', transition.event);
    const out = attempts[indexes.get(transition.from)!]!;
    for (const event of events) out.push(new Attempt(transition, event, target, String(out.length), locate));
  }
  const actions = new Set(definition.outputs);
  const gaps = new Map<string, string>();
  const next = new Int32Array(3);

  function follow(state: State, attempt: Attempt, emit: Emit): void {
    const name = attempt.transition.event;
    const paths = processor.apply(name, state[MEMORY]!, attempt.event);
    for (const path of paths) {
      if (path.kind === 'does-not-apply') continue;
      if (path.kind === 'cannot-tell') {
        gaps.set(state.join(), `The function ${name} ${path.reason}.`);
        continue;
      }
      next.set(state);
      if (path.kind === 'throws') next[CRASHED] = 1;
      else if (path.memory === undefined) gaps.set(state.join(), `The function ${name} changes its argument.`);
      else next[MEMORY] = path.memory;
      if (path.kind === 'applies') next[CONTROL] = attempt.target;
      const step = attempt.step(
        path,
        paths.every(({ kind }) => kind === 'applies'),
      );
      for (const action of step.actions) actions.add(action);
      emit(next, step);
    }
  }

  return {
    width: next.length,
    inputs: 'read',
    starts(emit) {
      const start = Int32Array.of(indexes.get(environment.from ?? definition.initial)!, processor.start(events), 0);
      emit(start, { when: ANY_INPUTS, actions: [], transitions: [] });
    },
    steps(state, emit) {
      if (state[CRASHED]) return;
      withTraps(() => {
        for (const attempt of attempts[state[CONTROL]!]!) follow(state, attempt, emit);
      });
    },
    chart: () => chart,
    vocabulary: () => ({
      events: types,
      actions: [...actions],
      inputs: [...processor.conditions.keys()],
      tags: [],
      propositions: [],
    }),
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
    unknowns: () => processor.unknowns(),
    assumptions: () => [REPEATABLE, ...assumptionsAbout(processor.surroundings, processor.trusted)],
    withoutIdentity(state) {
      state[MEMORY] = environment.values.contentOf(state[MEMORY]!);
    },
  };
}

/** A state is a metastate: a control state with one value of the memory. */
export function xMachineAutomaton(definition: XMachineDefinition, site: Site): (environment: Environment) => Automaton {
  const chart = chartOf(definition, site);
  return (environment) => instantiate(definition, chart, site, environment);
}
