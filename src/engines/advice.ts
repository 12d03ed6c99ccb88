import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { NoStructure } from '../automaton/structure.js';
import { Budget } from '../explore/budget.js';
import { refuseWhatIsUnsupported } from './refusals.js';
import type { Settings } from './settings.js';
import { structured } from './structure.js';

const SECONDS_TO_LOOK = 2;

function suitsSymbolic(model: Model, given: Settings): boolean {
  const settings: Settings = { ...given, engine: 'symbolic', symmetry: [] };
  try {
    refuseWhatIsUnsupported(settings);
    const subject = structured(model, settings, new Budget(settings, undefined, SECONDS_TO_LOOK));
    return !(subject instanceof NoStructure) && subject.system.structure.variables.length > 1;
  } catch (error) {
    if (error instanceof KripkitError) return false;
    throw error;
  }
}

/** For a model that was too large to list: which engine could take it from its structure, if any. */
export function otherEngineAdvice(model: Model, settings: Settings): string[] {
  const others = '--engine symbolic, or --engine bounded to look for a short counterexample';
  if (suitsSymbolic(model, settings)) return [`This model can be checked without listing its states: try ${others}.`];
  if (!model.canBeFactored) return [];
  const free = suitsSymbolic(model, { ...settings, guards: 'free' });
  return free
    ? [
        'This model may be within reach of --engine symbolic, and more easily with --guards free, which forgets the context.',
      ]
    : [];
}
