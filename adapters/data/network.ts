import type { Automaton, StateTest } from '../../src/automaton/automaton.js';
import type { MealyDefinition, NetworkDefinition } from '../../src/automaton/definitions.js';
import { cached } from '../../src/automaton/lazy.js';
import type { Environment } from '../../src/automaton/model.js';
import { ANY_INPUTS } from '../../src/automaton/step.js';
import { Component, type Move } from './component.js';
import { checkEnvironment, samplesOf } from './environment.js';
import { compileGuard, type Guard } from './guard.js';
import { productSteps } from './product.js';
import type { Site } from './site.js';

const MAX_COMPONENTS = 1000;

function componentsOf(definition: MealyDefinition | NetworkDefinition, site: Site): Component[] {
  if (definition.kind === 'mealy') return [new Component(undefined, definition, site)];
  const members = Object.entries(definition.components);
  if (members.length === 0) throw site.at('components').error('A network needs at least one component.');
  if (members.length > MAX_COMPONENTS) {
    throw site.at('components').error(`A network has more than ${MAX_COMPONENTS} components.`, undefined, 'too-large');
  }
  return members.map(([name, part]) => new Component(name, part, site.at('components', name)));
}

function stateTests(components: readonly Component[], site: Site): Map<string, StateTest> {
  const tests = new Map<string, StateTest>();
  components.forEach((component, word) => {
    for (const [name, { first, end }] of component.regions) {
      if (tests.has(name)) {
        throw site.at('components', component.name!).error(`Two states are called "${name}".`, 'Rename one of them.');
      }
      tests.set(name, (state) => state[word]! >= first && state[word]! < end);
    }
  });
  return tests;
}

/** A network, or a Mealy automaton as a network of one. Word i of a state is the leaf that component i is in. */
export function networkAutomaton(
  definition: MealyDefinition | NetworkDefinition,
  site: Site,
): (environment: Environment) => Automaton {
  const components = componentsOf(definition, site);
  const tests = stateTests(components, site);
  const union = (names: (component: Component) => Iterable<string>) => [
    ...new Set(components.flatMap((component) => [...names(component)])),
  ];
  const inputs = new Set([...(definition.inputs ?? []), ...union((component) => component.inputs)]);
  const [events, actions] = [union((component) => component.events), union((component) => component.actions)];
  const vocabulary = { events, actions, inputs: [...inputs], tags: [], propositions: [] };
  const moves = components.flatMap((component) => component.moves);
  const chart = {
    states: components.flatMap((component) => component.states),
    transitions: moves.map((move) => move.transition),
  };

  const guards = new Map<string, Guard>();
  const guardOf = ({ transition: { guard }, site }: Move): Guard =>
    guard === undefined
      ? ANY_INPUTS
      : cached(guards, guard, () => site.at('guard').blame(() => compileGuard(guard, { inputs, states: tests })));
  // A wrong guard is an error even if its state is never reached.
  moves.forEach(guardOf);

  return (environment) => {
    checkEnvironment(environment, { states: [...tests.keys()], events });
    const start = components.map(({ regions, initial }) => regions.get(environment.from ?? '')?.initial ?? initial);
    const entry = components.flatMap(({ leaves }, word) => leaves[start[word]!]!.entry);
    const startStep = { when: ANY_INPUTS, actions: entry, entryActions: entry.length, transitions: [] };
    return {
      width: components.length,
      inputs: 'declared',
      starts: (emit) => emit(Int32Array.from(start), startStep),
      steps: productSteps(components, guardOf, (event) => samplesOf(environment, event)?.length !== 0),
      chart: () => chart,
      vocabulary: () => vocabulary,
      leaves: (state) => components.map(({ leaves }, word) => leaves[state[word]!]!.name),
      status: (state) => (components.every(({ leaves }, word) => leaves[state[word]!]!.final) ? 'final' : 'running'),
      test: (_kind, name) => tests.get(name)!,
    };
  };
}
