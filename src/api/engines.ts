import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { Budget, type Controls } from '../explore/budget.js';
import { type Checked, checkExplicitly } from './explicit.js';
import type { Settings } from './settings.js';

/** Checks a model with any engine that needs no WebAssembly. */
export function checkModel(model: Model, settings: Settings, controls: Controls): Checked {
  if (settings.engine !== 'explicit' || settings.symmetry)
    throw new KripkitError('unsupported', 'Only the explicit engine is available.');
  return checkExplicitly(model, settings, new Budget(settings, controls));
}

/** Checks a model with any engine. */
export async function checkModelAsync(model: Model, settings: Settings, controls: Controls): Promise<Checked> {
  return checkModel(model, settings, controls);
}
