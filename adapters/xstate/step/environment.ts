import { KripkitError } from '../../../src/automaton/errors.js';
import { suggest } from '../../../src/automaton/suggest.js';
import { REST } from '../../../src/code/live/index.js';
import { matchesDescriptor } from '../chart/internals.js';
import { within } from '../chart/names.js';
import type { Node } from '../chart/nodes.js';
import { isExternal } from '../chart/survey.js';
import { namesOf } from './actors/actor.js';
import type { System } from './system.js';

function refuse(option: string, what: string, name: string, choices: Iterable<string>, plural: string): never {
  throw new KripkitError('unknown-name', `The option "${option}" names ${name}, and the machine has no such ${what}.`, {
    hint: suggest(name, choices, plural),
  });
}

/** What formulas may call the actors. Under free guards no assign is run, so what it would spawn is left out. */
export function actorNames({ components, identities, survey, guardsAreFree }: System): string[] {
  const invoked = components.flatMap((component) =>
    component.chart.parts
      .flatMap(({ invokes }) => invokes)
      .flatMap(({ name, definition }) => [within(component.name, name), name, definition.id, definition.src]),
  );
  const names = [...invoked, ...identities.flatMap(namesOf), ...(guardsAreFree ? [] : survey.actors)];
  return [...new Set(names.filter((name) => typeof name === 'string' && !name.startsWith('xstate.invoke.')))];
}

/** The names under `events` and `actors` that no machine has, so far as is known. */
export function strayNames({ environment, survey, components }: System) {
  const written = [...survey.descriptors, ...components.flatMap(({ descriptors }) => descriptors)];
  const events = new Set(written.filter(isExternal));
  const invokes = components.flatMap(({ chart }) => chart.parts.flatMap((parts) => parts.invokes));
  const actors = new Set([...invokes.flatMap(({ name, definition }) => [name, definition.id]), ...survey.actors]);
  const hasEvent = (type: string) => survey.sends(type) || [...events].some((each) => matchesDescriptor(type, each));
  const hasActor = (name: string) =>
    actors.has(name) || survey.mentions(name) || invokes.some(({ definition }) => definition.src === name);
  return [
    ...Object.keys(environment.events ?? {})
      .filter((name) => !hasEvent(name))
      .map((name) => ({ option: 'events', what: 'event', name, choices: events })),
    ...Object.keys(environment.actors ?? {})
      .filter((name) => !hasActor(name))
      .map((name) => ({ option: 'actors', what: 'actor', name, choices: actors })),
  ];
}

/** A name may belong to a machine that some function spawns. If none does, a stray name is refused. */
export function checkNames(system: System): void {
  const [stray] = system.survey.mentions('spawn') || system.survey.mentions('spawnChild') ? [] : strayNames(system);
  if (stray) refuse(stray.option, stray.what, stray.name, stray.choices, stray.option);
}

/** Refuses to ignore a field that the context does not start with, and that no assign mentions. */
export function checkFields({ environment, survey, root, guardsAreFree }: System): void {
  if (guardsAreFree || root.fields.slots.has(REST)) return;
  for (const field of environment.ignore ?? []) {
    if (root.fields.slots.has(field) || field.includes('.') || survey.mentions(field)) continue;
    refuse('ignore', 'field', field, root.fields.names(), 'fields of its context');
  }
}

export function startingNode({ environment: { from }, root, components }: System): Node | undefined {
  if (from === undefined) return undefined;
  const candidates = root.chart.nodes.filter(({ parent, definition }) => parent && definition.type !== 'history');
  const node = candidates.find(({ index }) => root.stateNames[index] === from);
  if (node) return node;
  if (components.some(({ stateNames }) => stateNames.includes(from))) {
    throw new KripkitError(
      'unsupported',
      `A check cannot start from ${from}, which is a history state or belongs to a child actor.`,
      {
        hint: 'Start from an ordinary state of the machine itself.',
      },
    );
  }
  return refuse(
    'from',
    'state',
    from,
    candidates.map(({ index }) => root.stateNames[index]!),
    'states',
  );
}
