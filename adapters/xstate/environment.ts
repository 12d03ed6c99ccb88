import { KripkitError } from '../../src/automaton/errors.js';
import { suggest } from '../../src/automaton/suggest.js';
import type { Node } from './control/nodes.js';
import { matchesDescriptor } from './internals.js';
import { isExternal } from './survey.js';
import type { System } from './system.js';
import { REST } from './unknown/index.js';

function refuse(option: string, what: string, name: string, choices: Iterable<string>, plural: string): never {
  throw new KripkitError('unknown-name', `The option "${option}" names ${name}, and the machine has no such ${what}.`, {
    hint: suggest(name, choices, plural),
  });
}

/** Refuses the names of events and actors that the machine lacks. */
export function checkNames({ environment, survey, components }: System): void {
  const descriptors = [...survey.descriptors].filter(isExternal);
  for (const type of Object.keys(environment.events ?? {})) {
    const isKnown = descriptors.some((descriptor) => matchesDescriptor(type, descriptor));
    if (!isKnown && !survey.sends(type)) refuse('events', 'event', type, descriptors, 'events');
  }
  const invoked = components.flatMap(({ chart }) =>
    chart.parts.flatMap(({ invokes }) => invokes.map(({ name }) => name)),
  );
  const actors = new Set([...invoked, ...survey.actors]);
  for (const name of Object.keys(environment.actors ?? {})) {
    if (!actors.has(name) && !survey.mentions(name)) refuse('actors', 'actor', name, actors, 'actors');
  }
}

/** Refuses to ignore a field that the context does not start with, and that no assign mentions. */
export function checkFields({ environment, survey, root, guardsAreFree }: System): void {
  if (guardsAreFree || root.fields.slots.has(REST)) return;
  for (const [field, why] of environment.unknownFields) {
    // Other reasons are kripkit's own, about fields that it has seen.
    if (!why.includes('ignored') || root.fields.slots.has(field) || field.includes('.') || survey.mentions(field))
      continue;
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
