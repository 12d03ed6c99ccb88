import type { DataDefinition } from '../../src/automaton/definitions.js';
import type { Model } from '../../src/automaton/model.js';
import { isRecord } from '../../src/automaton/records.js';
import type { Locator } from '../../src/automaton/source.js';
import { xMachineAutomaton } from '../x-machine/automaton.js';
import type { XMachineDefinition } from '../x-machine/index.js';
import { dataEditor } from './editor.js';
import { kripkeAutomaton } from './kripke.js';
import { networkModel } from './network.js';
import { Site } from './site.js';
import { dataStructure } from './structure.js';
import { validate } from './validate.js';

export type { KripkeDefinition, MealyDefinition, NetworkDefinition } from '../../src/automaton/definitions.js';
export { readDataFile } from './file.js';

type Definition = DataDefinition | XMachineDefinition;

/** One whose `kind` was forgotten counts too: it could pass for an XState config with no transitions. */
export function isDataModel(value: unknown): boolean {
  return isRecord(value) && (Object.hasOwn(value, 'kind') || Array.isArray(value.transitions));
}

export function dataModel(
  value: object,
  { name, file, locator }: { name: string; file?: string | undefined; locator: Locator },
): Model {
  const site = new Site(value, locator);
  const definition = validate(value, site) as Definition;
  const head = { name: definition.name ?? name, kind: definition.kind, file };
  if (definition.kind === 'x-machine')
    return { ...head, instantiate: xMachineAutomaton(definition, site), runsUserCode: true };
  const modelOf = (other: DataDefinition) => dataModel(other, { name, locator: () => undefined });
  return {
    ...head,
    ...(definition.kind === 'kripke'
      ? { instantiate: kripkeAutomaton(definition, site) }
      : networkModel(definition, site, head)),
    data: { definition, with: modelOf },
    editor: () => dataEditor(definition, site, modelOf),
    structure: (automaton, environment) => dataStructure(definition, automaton, environment),
  };
}
