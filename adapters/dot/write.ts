import type { KripkeDefinition, MealyDefinition } from '../../src/automaton/definitions.js';
import { quote } from '../../src/automaton/graphviz.js';
import { plainLabel, type Trigger, writeFullLabel, writeNames } from './labels.js';
import { withoutProbabilities } from './probabilities.js';

const list = (key: string, names: readonly string[] = []) =>
  names.length ? [`${key}=${quote(writeNames(names))}`] : [];

const node = (name: string, attributes: string[]) =>
  quote(name) + (attributes.length ? ` [${attributes.join(' ')}]` : '');

function digraph(name: string, initial: readonly string[], header: string[], body: string[]): string {
  const starts = initial.flatMap((state, i) => [`__start${i} [label="" shape=none]`, `__start${i} -> ${quote(state)}`]);
  return `digraph ${quote(name)} {\n${[...header, ...body, ...starts].map((line) => `  ${line};\n`).join('')}}\n`;
}

const writePlainLabel = ({ event, actions = [] }: Trigger) => [event, ...actions].join(' / ');

function fitsPlainLabel(trigger: Trigger): boolean {
  const { event, actions } = plainLabel(writePlainLabel(trigger));
  return !trigger.guard && JSON.stringify([event, actions]) === JSON.stringify([trigger.event, trigger.actions ?? []]);
}

function mealyToDot(name: string, { initial, inputs, events, actions, states, transitions }: MealyDefinition): string {
  const header = [...list('inputs', inputs), ...list('events', events), ...list('actions', actions)];
  // Other tools read only `input / output`, so that form is kept wherever it says everything.
  const isPlain =
    header.length === 0 &&
    transitions.every(fitsPlainLabel) &&
    withoutProbabilities(transitions.map((trigger) => ({ from: trigger.from, trigger }))).notices.length === 0 &&
    Object.values(states).every(({ entry }) => !entry?.length);
  const label = isPlain ? writePlainLabel : writeFullLabel;
  return digraph(name, [initial], isPlain ? [] : ['kripkit=mealy', ...header], [
    ...Object.entries(states).map(([state, { entry, final }]) =>
      node(state, [...list('entry', entry), ...(final ? ['shape=doublecircle'] : [])]),
    ),
    ...transitions.map((each) => `${quote(each.from)} -> ${quote(each.to)} [label=${quote(label(each))}]`),
  ]);
}

function kripkeToDot(name: string, { initial, logic, props, states, transitions }: KripkeDefinition): string {
  const header = ['kripkit=kripke', ...(logic ? [`logic=${quote(logic)}`] : []), ...list('props', props)];
  return digraph(name, initial, header, [
    ...Object.entries(states).map(([state, labels]) => node(state, list('labels', labels))),
    ...transitions.map(([from, to]) => `${quote(from)} -> ${quote(to)}`),
  ]);
}

/** DOT that `readDot` reads back as the same model. A Mealy automaton must have no nesting. */
export function writeDot(name: string, definition: MealyDefinition | KripkeDefinition): string {
  return definition.kind === 'kripke' ? kripkeToDot(name, definition) : mealyToDot(name, definition);
}
