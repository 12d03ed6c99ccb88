import type { DataDefinition, KripkeDefinition, MealyPart } from '../../automaton/definitions.js';
import { KripkitError } from '../../automaton/errors.js';
import type { Model } from '../../automaton/model.js';
import type { ConfigPath } from '../../automaton/source.js';
import { listSome } from '../../automaton/suggest.js';
import { runEngine } from '../../engines/engine.js';
import { explicitEngine } from '../../engines/explicit/engine.js';
import type { Settings } from '../../engines/settings.js';
import { Budget } from '../../explore/budget.js';
import { type Removal, removedBy } from './changes.js';
import type { FirstRepair } from './repair.js';

/** What to leave out. A transition's id is its path in the definition. */
interface Cuts {
  transitions: ReadonlySet<string>;
  states: readonly string[];
}

function kripkeWithout(
  definition: KripkeDefinition,
  { transitions, states }: Cuts,
  edits: readonly Removal[],
): KripkeDefinition {
  // An arrow that is written twice is one transition.
  const cut = new Set(
    definition.transitions
      .filter((_, index) => transitions.has(JSON.stringify(['transitions', index])))
      .map((arrow) => JSON.stringify(arrow)),
  );
  const relabelled = (state: string, labels: readonly string[]) => {
    const flipped = edits.flatMap(({ flips }) => (flips?.state === state ? [flips.proposition] : []));
    return [
      ...labels.filter((label) => !flipped.includes(label)),
      ...flipped.filter((label) => !labels.includes(label)),
    ];
  };
  const kept = Object.entries(definition.states).filter(([name]) => !states.includes(name));
  return {
    ...definition,
    props: definition.props ?? [
      ...new Set(Object.values(definition.states).flatMap((labels) => labels.map((label) => label.replace(/^!/, '')))),
    ],
    states: Object.fromEntries(kept.map(([name, labels]) => [name, relabelled(name, labels)])),
    transitions: definition.transitions.filter(
      (arrow) => !cut.has(JSON.stringify(arrow)) && !arrow.some((end) => states.includes(end)),
    ),
  };
}

function partWithout<Part extends MealyPart>(part: Part, cuts: Cuts, path: ConfigPath, prefix: string): Part {
  // A name that is not a key is a path into nested states.
  const isCut = (name: string) =>
    cuts.states.some(
      (state) =>
        prefix + name === state || (!Object.hasOwn(part.states, name) && (prefix + name).startsWith(`${state}.`)),
    );
  const states = Object.entries(part.states)
    .filter(([key]) => !isCut(key))
    .map(([key, state]) => [
      key,
      state.nested
        ? { ...state, nested: partWithout(state.nested, cuts, [...path, 'states', key, 'nested'], `${prefix}${key}.`) }
        : state,
    ]);
  const transitions = part.transitions.filter(
    ({ from, to }, index) =>
      !cuts.transitions.has(JSON.stringify([...path, 'transitions', index])) && !isCut(from) && !isCut(to),
  );
  return { ...part, states: Object.fromEntries(states), transitions };
}

function namesIn(part: MealyPart, kind: 'events' | 'actions' | 'inputs'): string[] {
  const states = Object.values(part.states);
  return [
    ...(part[kind] ?? []),
    ...part.transitions.flatMap(({ event, actions = [] }) => ({ events: [event], actions, inputs: [] })[kind]),
    ...states.flatMap(({ entry = [], nested }) => [
      ...(kind === 'actions' ? entry : []),
      ...(nested ? namesIn(nested, kind) : []),
    ]),
  ];
}

/** It keeps its alphabet, so that it synchronises as it did and formulas keep their meaning. */
function componentWithout<Part extends MealyPart>(part: Part, cuts: Cuts, path: ConfigPath, prefix: string): Part {
  const changed = partWithout(part, cuts, path, prefix);
  const declared = (['events', 'actions', 'inputs'] as const).flatMap((kind) => {
    const kept = new Set(namesIn(changed, kind));
    const lost = [...new Set(namesIn(part, kind))].filter((name) => !kept.has(name));
    return lost.length ? [[kind, [...(part[kind] ?? []), ...lost]]] : [];
  });
  return { ...changed, ...Object.fromEntries(declared) };
}

function without(definition: DataDefinition, cuts: Cuts, edits: readonly Removal[]): DataDefinition {
  if (definition.kind === 'kripke') return kripkeWithout(definition, cuts, edits);
  if (definition.kind === 'mealy') return componentWithout(definition, cuts, [], '');
  const components = Object.entries(definition.components).map(([name, part]) => [
    name,
    componentWithout(part, cuts, ['components', name], `${name}.`),
  ]);
  return { ...definition, components: Object.fromEntries(components) };
}

/** A data model with a repair made, after it has been read back and checked. */
export function repairedModel(
  model: Model,
  { removals, edits }: FirstRepair,
  settings: Settings,
): { definition: DataDefinition; notices: string[] } {
  const { definition: edited } = (edits.length ? model.editor!()!.edited(edits) : model).data!;
  const removedStates = removals.flatMap(({ state }) => state ?? []);
  const checked = (states: readonly string[]) => {
    const definition = without(edited, { transitions: removedBy(removals), states }, removals);
    const { properties } = runEngine(explicitEngine, model.data!.with(definition), settings, new Budget(settings));
    if (properties.every(({ verdict }) => verdict === 'holds')) return definition;
    throw new KripkitError(
      'too-large',
      'The repaired model could not be checked again within the limits, so it was not written.',
    );
  };
  try {
    return { definition: checked(removedStates), notices: [] };
  } catch (error) {
    if (!(error instanceof KripkitError) || removedStates.length === 0) throw error;
    const notice = `A property or a guard names a removed state, so ${listSome(removedStates)} is still declared, with no way in.`;
    return { definition: checked([]), notices: [notice] };
  }
}
