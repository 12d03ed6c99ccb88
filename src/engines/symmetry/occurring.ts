import type { State } from '../../automaton/automaton.js';
import { all, any, type Condition } from '../../automaton/condition.js';
import { cached } from '../../automaton/lazy.js';
import { isEnabled, type Structure } from '../../automaton/structure.js';
import type { StateSpace } from '../../explore/state-space.js';
import { type Occurring, occurringIn } from '../coverage.js';
import type { Orbits } from './group.js';
import type { Invariance } from './invariance.js';

function* representatives(space: StateSpace, orbits: Orbits): Generator<State> {
  for (let id = 0; id < space.size; id++) yield orbits.valuesOf(space.state(id));
}

/** A state or transition that no representative shows may still occur elsewhere in an orbit. */
export function occurringInOrbits(
  space: StateSpace,
  structure: Structure,
  orbits: Orbits,
  invariance: Invariance,
): Occurring {
  const { entered, fired } = occurringIn(space);
  const ways = new Map([entered, fired].map((seen) => [seen, new Map<string, Condition[]>()]));
  const note = (seen: Set<string>, name: string, way: () => Condition) => {
    if (!seen.has(name)) cached(ways.get(seen)!, name, () => []).push(way());
  };
  for (const { name, kind } of structure.chart().states)
    if (kind !== 'history') note(entered, name, () => structure.where('state', name));
  for (const command of structure.commands) {
    const enabled = isEnabled(command);
    for (const name of command.step.visits ?? []) note(entered, name, () => enabled);
    for (const { id } of command.step.transitions) note(fired, id, () => enabled);
    for (const { when, effect = {} } of command.parts.flatMap(({ options }) => options)) {
      for (const name of effect.visits ?? []) note(entered, name, () => all([enabled, when]));
      for (const { id } of effect.transitions ?? []) note(fired, id, () => all([enabled, when]));
    }
  }
  for (const [seen, missing] of ways) {
    const occur = invariance.occur([...missing.values()].map(any), representatives(space, orbits));
    for (const [index, name] of [...missing.keys()].entries()) if (occur[index]) seen.add(name);
  }
  return { entered, fired };
}

export function isActiveInOrbits(
  name: string,
  space: StateSpace,
  structure: Structure,
  orbits: Orbits,
  invariance: Invariance,
): boolean {
  return invariance.occur([structure.where('state', name)], representatives(space, orbits))[0]!;
}
