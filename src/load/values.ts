import path from 'node:path';
import { dataModel, isDataModel } from '../../adapters/data/index.js';
import { graphModel, isGraph } from '../../adapters/graphlib/index.js';
import { isXStateMachine, xstateConfigModel, xstateModel } from '../../adapters/xstate/index.js';
import { declaredEvents, payloadSamples, readVersion4Data, sourceLocator } from '../../adapters/xstate/source/index.js';
import { once } from '../automaton/lazy.js';
import type { Model } from '../automaton/model.js';
import { isRecord } from '../automaton/records.js';
import { displayPath, type Locator } from '../automaton/source.js';
import { mayTakeFromSurroundings } from './surroundings.js';

/** Where a value in memory came from. */
export interface ValueOrigin {
  /** The name that it is exported under. */
  name?: string | undefined;
  file?: string | undefined;
  /** The source files that define it or import it. */
  entryFiles(): readonly string[];
  /** For a value from a JSON or YAML file. */
  locator?: Locator;
}

export const isSpec = (value: unknown): value is { model: unknown } =>
  isRecord(value) && Object.hasOwn(value, 'model') && !isXStateMachine(value);

const isXStateConfig = (value: unknown): value is object =>
  isRecord(value) && !isDataModel(value) && (isRecord(value.states) || isRecord(value.on));

/** An XState machine calls itself "(machine)" when it has no id. */
function nameOf(value: object, { name, file }: ValueOrigin): string {
  const { id } = value as { id?: unknown };
  return name ?? (typeof id === 'string' && id !== '(machine)' ? id : file ? path.parse(file).name : 'machine');
}

/** The adapter for a value, if there is one. */
export function modelOfValue(value: unknown, origin: ValueOrigin): Model | undefined {
  if (!isRecord(value)) return undefined;
  const locator = origin.locator ?? sourceLocator(origin.entryFiles);
  const options = { name: nameOf(value, origin), ...(origin.file && { file: displayPath(origin.file) }), locator };
  if (isXStateMachine(value))
    return xstateModel(value, {
      ...options,
      mayTakeFromSurroundings: once(() => mayTakeFromSurroundings(origin.entryFiles())),
      payloadSamples: payloadSamples(origin.entryFiles),
      declaredEvents: declaredEvents(origin.entryFiles),
    });
  if (isGraph(value)) return graphModel(value, options.name);
  if (isDataModel(value)) return dataModel(value, options);
  if (!isXStateConfig(value)) return undefined;
  const { file } = options;
  const older = origin.locator && file !== undefined ? readVersion4Data(value, { ...options, file }) : undefined;
  return older ?? xstateConfigModel(value, options);
}
