import type { Automaton, StateTest } from '../../src/automaton/automaton.js';
import type { ControlState, Transition } from '../../src/automaton/chart.js';
import type { KripkeDefinition } from '../../src/automaton/definitions.js';
import type { Environment } from '../../src/automaton/model.js';
import type { ConfigPath } from '../../src/automaton/source.js';
import { ANY_INPUTS, type Step } from '../../src/automaton/step.js';
import { checkEnvironment } from './environment.js';
import type { Site } from './site.js';

const NONE: readonly never[] = [];
const START: Step = { when: ANY_INPUTS, actions: NONE, transitions: NONE };

function propositionsOf({ props, states, logic }: KripkeDefinition, site: Site): string[] {
  const negated = props?.findIndex((prop) => prop.startsWith('!')) ?? -1;
  if (negated >= 0) throw site.at('props', negated).error('The name of a proposition cannot start with "!".');
  const known = new Set(props);
  for (const [state, labels] of Object.entries(states)) {
    labels.forEach((label, index) => {
      const here = () => site.at('states', state, index);
      const proposition = label.replace(/^!/, '');
      if (proposition !== label && logic !== 'four-valued') {
        const hint = 'Leave out what is false, or add "logic": "four-valued".';
        throw here().error(`The state "${state}" lists "${label}", which only a four-valued model may.`, hint);
      }
      if (/^(!|$)/.test(proposition)) throw here().error(`"${label}" is neither a proposition nor its negation.`);
      if (props && !known.has(proposition)) throw here().undeclared('proposition', proposition, props);
      known.add(proposition);
    });
  }
  return [...known];
}

/** A state is its index. Every arrow is a step with no event. */
export function kripkeAutomaton(definition: KripkeDefinition, site: Site): (environment: Environment) => Automaton {
  const names = Object.keys(definition.states);
  const indexes = new Map(names.map((name, index) => [name, index]));
  const indexOf = (name: string, ...path: ConfigPath) => {
    const index = indexes.get(name);
    if (index === undefined) throw site.at(...path).undeclared('state', name, names);
    return index;
  };
  const initial = new Set(definition.initial.map((name, position) => indexOf(name, 'initial', position)));
  const propositions = propositionsOf(definition, site);
  const vocabulary = { events: NONE, actions: NONE, inputs: NONE, tags: NONE, propositions };

  const states = names.map(
    (name, index): ControlState => ({
      name,
      kind: 'atomic',
      initial: initial.has(index),
      final: false,
      entry: NONE,
      locate: () => site.at('states', name).locate(),
    }),
  );
  const transitions: Transition[] = [];
  const arrows = names.map(() => new Map<number, Step>());
  definition.transitions.forEach(([from, to], position) => {
    const out = arrows[indexOf(from, 'transitions', position, 0)]!;
    const target = indexOf(to, 'transitions', position, 1);
    // The arrows are a relation: one that is written twice does not make a second path.
    if (out.has(target)) return;
    // There may be a million arrows, so none keeps a Site of its own.
    const locate = () => site.at('transitions', position).locate();
    const transition = { id: `["transitions",${position}]`, from, to: [to], event: '', actions: NONE, locate };
    transitions.push(transition);
    out.set(target, { when: ANY_INPUTS, actions: NONE, transitions: [transition] });
  });
  const chart = { states, transitions };

  const labelled = (label: string): StateTest => {
    const has = Uint8Array.from(names, (name) => Number(definition.states[name]!.includes(label)));
    return (state) => has[state[0]!] === 1;
  };

  return (environment) => {
    checkEnvironment(environment, { states: names, events: NONE });
    const starts = environment.from === undefined ? initial : [indexes.get(environment.from)!];
    const next = new Int32Array(1);
    return {
      width: 1,
      inputs: 'declared',
      starts(emit) {
        for (const start of starts) emit(Int32Array.of(start), START);
      },
      steps(state, emit) {
        arrows[state[0]!]!.forEach((step, target) => {
          next[0] = target;
          emit(next, step);
        });
      },
      chart: () => chart,
      vocabulary: () => vocabulary,
      leaves: (state) => [names[state[0]!]!],
      status: () => 'running',
      test(kind, name) {
        const index = indexes.get(name);
        return kind === 'proposition' ? labelled(name) : (state) => state[0] === index;
      },
      refutes: definition.logic === 'four-valued' ? (proposition) => labelled(`!${proposition}`) : undefined,
    };
  };
}
