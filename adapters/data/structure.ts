import type { Automaton } from '../../src/automaton/automaton.js';
import { all, among, any, CONDITIONS, type Condition, input } from '../../src/automaton/condition.js';
import type { KripkeDefinition, MealyDefinition, NetworkDefinition } from '../../src/automaton/definitions.js';
import { cached } from '../../src/automaton/lazy.js';
import type { Environment } from '../../src/automaton/model.js';
import { nowhere } from '../../src/automaton/source.js';
import {
  bareStep,
  type Command,
  NoStructure,
  type Option,
  type Part,
  type Structure,
} from '../../src/automaton/structure.js';
import { foldConnectives } from '../../src/logic/connectives.js';
import { countCondition, countedStates, isCountAtom } from '../../src/logic/counting.js';
import type { Formula } from '../../src/logic/formula.js';
import { parse } from '../../src/logic/parse.js';
import { Component, type LeafRange } from './component.js';
import { samplesOf } from './environment.js';
import { Site } from './site.js';

type Own = Pick<Structure, 'variables' | 'commands' | 'final' | 'where'>;

const within = (variable: number, { first, end }: LeafRange): Condition =>
  among(
    variable,
    Array.from({ length: end - first }, (_, i) => first + i),
  );

const indexesWhere = <T>(items: readonly T[], test: (item: T) => boolean): number[] =>
  items.flatMap((item, index) => (test(item) ? [index] : []));

function guardCompiler(states: ReadonlyMap<string, Condition>): (guard: string | undefined) => Condition {
  const known = new Map<string, Condition>();
  // The guard has been validated, so any other atom is an input.
  const meaning = (atom: Formula): Condition => {
    if (isCountAtom(atom))
      return countCondition(atom, (count) => countedStates(count, states.keys()).map((name) => states.get(name)!));
    if (atom.kind === 'name') return input(atom.name);
    const { of, pattern } = atom as Extract<Formula, { kind: 'named' }>;
    if (typeof pattern === 'string') return of === 'state' ? states.get(pattern)! : input(pattern);
    return any([...states].flatMap(([name, isActive]) => (pattern.test(name) ? [isActive] : [])));
  };
  return (guard) =>
    guard === undefined || cached(known, guard, () => foldConnectives(parse(guard), CONDITIONS, meaning));
}

/** A variable for each component, and a command for each event with a part for each component that mentions it. */
function ofNetwork(
  definition: MealyDefinition | NetworkDefinition,
  automaton: Automaton,
  environment: Environment,
): Own {
  if (automaton.copies) throw new NoStructure('its copies are counted');
  const site = new Site(definition, nowhere);
  const components =
    definition.kind === 'mealy'
      ? [new Component(undefined, definition, site)]
      : Object.entries(definition.components).map(
          ([name, part]) => new Component(name, part, site.at('components', name)),
        );
  const states = new Map(
    components.flatMap(({ regions }, variable) =>
      [...regions].map(([name, region]): [string, Condition] => [name, within(variable, region)]),
    ),
  );
  const conditionOf = guardCompiler(states);
  // The automaton's own transitions know their source lines.
  const written = new Map(automaton.chart().transitions.map((transition) => [transition.id, transition]));

  const partsByEvent = new Map<string, Part[]>();
  components.forEach(({ events, moves }, variable) => {
    const options = new Map([...events].map((event): [string, Option[]] => [event, []]));
    for (const { transition, to, entry } of moves) {
      options.get(transition.event)!.push({
        when: all([states.get(transition.from)!, conditionOf(transition.guard)]),
        value: to,
        effect: { transitions: [written.get(transition.id)!], actions: transition.actions, entry },
      });
    }
    for (const [event, own] of options) cached(partsByEvent, event, () => []).push({ variable, options: own });
  });

  return {
    variables: components.map(({ name = '', leaves }) => ({ name, values: leaves.map((leaf) => leaf.name) })),
    commands: [...partsByEvent]
      .filter(([type]) => samplesOf(environment, type)?.length !== 0)
      .map(([type, parts]) => ({ step: bareStep({ type }), parts })),
    final: all(
      components.map(({ leaves }, variable) =>
        among(
          variable,
          indexesWhere(leaves, ({ final }) => final),
        ),
      ),
    ),
    where: (_kind, name) => states.get(name)!,
  };
}

function ofKripke(definition: KripkeDefinition, automaton: Automaton): Own {
  const values = Object.keys(definition.states);
  const indexes = new Map(values.map((name, index) => [name, index]));
  const isIn = values.map((_, index) => among(0, [index]));
  const options = automaton.chart().transitions.map((transition) => ({
    when: isIn[indexes.get(transition.from)!]!,
    value: indexes.get(transition.to[0]!),
    effect: { transitions: [transition] },
  }));
  return {
    variables: [{ name: '', values }],
    commands: [{ step: bareStep(), parts: [{ variable: 0, options }] }],
    final: false,
    where: (kind, name) =>
      kind === 'state'
        ? isIn[indexes.get(name)!]!
        : among(
            0,
            indexesWhere(values, (state) => definition.states[state]!.includes(name)),
          ),
  };
}

/** The structure of a Mealy, network or Kripke model. Its states are the same vectors as the automaton's. */
export function dataStructure(
  definition: MealyDefinition | NetworkDefinition | KripkeDefinition,
  automaton: Automaton,
  environment: Environment,
): Structure {
  const starts: Command[] = [];
  automaton.starts((state, step) => {
    starts.push({
      step,
      parts: Array.from(state, (value, variable) => ({ variable, options: [{ when: true, value }] })),
    });
  });
  return {
    ...(definition.kind === 'kripke' ? ofKripke(definition, automaton) : ofNetwork(definition, automaton, environment)),
    starts,
    inputs: 'declared',
    chart: () => automaton.chart(),
    vocabulary: () => automaton.vocabulary(),
    leaves: (state) => automaton.leaves(state),
  };
}
