import path from 'node:path';
import type { KripkeDefinition, MealyDefinition } from '../../src/automaton/definitions.js';
import type { Model } from '../../src/automaton/model.js';
import type { ConfigPath } from '../../src/automaton/source.js';
import { dataModel } from './index.js';
import type { TextFile } from './outline.js';

/** Where the states and transitions of a model with no nesting are written. */
interface Offsets {
  states: ReadonlyMap<string, number>;
  transitions: readonly number[];
}

/** A data model that was read from a file in another format. */
export function flatModel(definition: MealyDefinition | KripkeDefinition, file: TextFile, offsets: Offsets): Model {
  const offsetOf = ([part, key]: ConfigPath) =>
    part === 'transitions' ? offsets.transitions[Number(key)] : part === 'states' ? offsets.states.get(`${key}`) : 0;
  return dataModel(definition, {
    name: path.parse(file.name).name,
    file: file.name,
    locator: (_config, where) => file.source(offsetOf(where) ?? 0),
  });
}
