import { KripkitError } from '../../src/automaton/errors.js';
import type { Model } from '../../src/automaton/model.js';

export const isXStateMachine = (_value: unknown): boolean => false;

export function xstateModel(_machine: object, _options: object): Model {
  throw new KripkitError('unsupported', 'XState machines cannot be read yet.');
}

export const xstateConfigModel = xstateModel;
