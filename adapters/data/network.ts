import type { CountRange, State, StateTest } from '../../src/automaton/automaton.js';
import type { MealyDefinition, NetworkDefinition } from '../../src/automaton/definitions.js';
import { cached } from '../../src/automaton/lazy.js';
import type { Census, Model } from '../../src/automaton/model.js';
import { ANY_INPUTS } from '../../src/automaton/step.js';
import { type CountAtom, countedStates, countTest, oneIf } from '../../src/logic/counting.js';
import { print } from '../../src/logic/print.js';
import { Component, type Move } from './component.js';
import { Counters } from './copies.js';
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

/** How many are in each state, by its name. */
function stateCounts(components: readonly Component[], counters: Counters | undefined, site: Site) {
  const tests = new Map<string, StateTest>();
  const ranges = new Map<string, (state: State) => CountRange>();
  components.forEach((component, word) => {
    for (const [name, region] of component.regions) {
      if (tests.has(name)) {
        throw site.at('components', component.name!).error(`Two states are called "${name}".`, 'Rename one of them.');
      }
      const { first, end } = region;
      const range = counters?.rangeOf(component, region);
      tests.set(name, range ? (state) => range(state)[0] > 0 : (state) => state[word]! >= first && state[word]! < end);
      if (range) ranges.set(name, range);
    }
  });
  return { tests, rangeIn: (name: string) => ranges.get(name) ?? oneIf(tests.get(name)!) };
}

const NEEDS_A_NUMBER = 'Only "check" and "verify" can take any number of copies. Give "copies" a number.';

/** Word i of a state is the leaf that component i is in. `census` is needed to take steps with any number of copies. */
function automatonOf(
  components: readonly Component[],
  sharedInputs: readonly string[],
  site: Site,
  census?: Census,
): Model['instantiate'] {
  const counters = components.some(({ copies }) => copies) ? new Counters(components, census ?? {}) : undefined;
  const isOpen = !census && components.some(({ copies }) => copies === 'any');
  const { tests, rangeIn } = stateCounts(components, counters, site);
  const union = (names: (component: Component) => Iterable<string>) => [
    ...new Set(components.flatMap((component) => [...names(component)])),
  ];
  const inputs = new Set([...sharedInputs, ...union((component) => component.inputs)]);
  const [events, actions] = [union((component) => component.events), union((component) => component.actions)];
  const vocabulary = { events, actions, inputs: [...inputs], tags: [], propositions: [] };
  const moves = components.flatMap((component) => component.moves);
  const chart = {
    states: components.flatMap((component) => component.states),
    transitions: moves.map((move) => move.transition),
  };

  const comparisons = new Map<string, StateTest>();
  const comparison = (atom: CountAtom) =>
    cached(comparisons, print(atom), () => {
      const test = countTest(atom, (count) => countedStates(count, tests.keys()).map(rangeIn));
      return counters?.decided(test) ?? ((state) => test(state) === true);
    });
  const guards = new Map<string, Guard>();
  const scope = { inputs, states: tests, comparison };
  const guardOf = ({ transition: { guard }, site }: Move): Guard =>
    guard === undefined
      ? ANY_INPUTS
      : cached(guards, guard, () => site.at('guard').blame(() => compileGuard(guard, scope)));
  // A wrong guard is an error even if its state is never reached.
  moves.forEach(guardOf);

  const leavesIn = (state: State) =>
    counters
      ? components.flatMap((each, word) => counters.occupied(each, word, state).map((leaf) => each.leaves[leaf]!))
      : components.map(({ leaves }, word) => leaves[state[word]!]!);

  const isFinal: StateTest = counters
    ? (state) => leavesIn(state).every(({ final }) => final)
    : (state) => components.every(({ leaves }, word) => leaves[state[word]!]!.final);

  return (environment) => {
    checkEnvironment(environment, { states: [...tests.keys()], events });
    const start = components.map(({ regions, initial }) => regions.get(environment.from ?? '')?.initial ?? initial);
    const entry = components.flatMap((each, word) =>
      Array<readonly string[]>(counters?.sizeOf(each) ?? 1)
        .fill(each.leaves[start[word]!]!.entry)
        .flat(),
    );
    const startStep = { when: ANY_INPUTS, actions: entry, entryActions: entry.length, transitions: [] };
    const steps = productSteps(components, guardOf, (event) => samplesOf(environment, event)?.length !== 0);
    return {
      width: counters?.width ?? components.length,
      inputs: 'declared',
      starts: (emit) =>
        counters ? counters.starts(start, (state) => emit(state, startStep)) : emit(Int32Array.from(start), startStep),
      steps: counters?.steps(steps) ?? steps,
      ...(isOpen && { steps() {}, gap: () => NEEDS_A_NUMBER }),
      chart: () => chart,
      vocabulary: () => vocabulary,
      leaves: (state) => leavesIn(state).map(({ name }) => name),
      status: (state) => (isFinal(state) ? 'final' : 'running'),
      test: (_kind, name) => tests.get(name)!,
      copies: counters && { rangeIn, all: (state) => counters.all(state) },
    };
  };
}

/** A network, or a Mealy automaton as a network of one. */
export function networkModel(
  definition: MealyDefinition | NetworkDefinition,
  site: Site,
  head: Pick<Model, 'name' | 'kind'>,
): Pick<Model, 'instantiate' | 'anyCopies'> {
  const components = componentsOf(definition, site);
  const under = (census?: Census) => automatonOf(components, definition.inputs ?? [], site, census);
  const unbounded = components.filter(({ copies }) => copies === 'any');
  if (unbounded.length === 0) return { instantiate: under() };
  return {
    instantiate: under(),
    anyCopies: {
      components: unbounded.map(({ name }) => name!),
      leaves: unbounded.flatMap(({ leaves }) => leaves.map(({ name }) => name)),
      counted: (census) => ({ ...head, instantiate: under(census) }),
    },
  };
}
