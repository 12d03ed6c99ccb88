import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { Budget, type Controls } from '../explore/budget.js';
import { otherEngineAdvice } from './advice.js';
import { checkBounded } from './bounded/engine.js';
import { loadSolver } from './bounded/solver.js';
import { type Checked, checkExplicitly } from './explicit/engine.js';
import { refuseWhatIsUnsupported } from './refusals.js';
import type { Settings } from './settings.js';
import { checkSymbolically } from './symbolic/engine.js';
import { checkWithSymmetry } from './symmetry/engine.js';

function checkInFull(model: Model, settings: Settings, budget: Budget): Checked {
  if (!settings.symmetry?.length) return checkExplicitly(model, settings, budget);
  refuseWhatIsUnsupported(settings);
  return checkWithSymmetry(model, settings, budget);
}

/** Checks a model with any engine that needs no WebAssembly. */
export function checkModel(model: Model, settings: Settings, controls: Controls): Checked {
  if (settings.engine === 'bounded') {
    throw new KripkitError('bad-option', 'The bounded engine loads WebAssembly, so it cannot be used synchronously.', {
      hint: 'Use "await verifyAsync(…)".',
    });
  }
  const budget = new Budget(settings, controls);
  if (settings.engine === 'symbolic') {
    refuseWhatIsUnsupported(settings);
    return checkSymbolically(model, settings, budget);
  }
  const checked = checkInFull(model, settings, budget);
  const { complete, notices } = checked.report;
  if (!complete && !controls.interrupted()) notices.push(...otherEngineAdvice(model, settings));
  return checked;
}

/** Checks a model with any engine. */
export async function checkModelAsync(model: Model, settings: Settings, controls: Controls): Promise<Checked> {
  if (settings.engine !== 'bounded') return checkModel(model, settings, controls);
  refuseWhatIsUnsupported(settings);
  const newSolver = await loadSolver();
  return checkBounded(model, settings, new Budget(settings, controls), newSolver);
}
