import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { Budget, type Controls } from '../explore/budget.js';
import { otherEngineAdvice } from './advice.js';
import { checkAnyCopies } from './any-copies.js';
import { boundedEngine } from './bounded/engine.js';
import { loadSolver } from './bounded/solver.js';
import { type Engine, type EngineResult, runEngine } from './engine.js';
import { explicitEngine } from './explicit/engine.js';
import { refuseWhatIsUnsupported } from './refusals.js';
import { checkRetimed } from './retiming.js';
import type { Settings } from './settings.js';
import { symbolicEngine } from './symbolic/engine.js';
import { symmetryEngine } from './symmetry/engine.js';

/** The engine that the settings ask for, if it needs no WebAssembly. */
export function engineFor(settings: Settings): Engine {
  if (settings.engine === 'bounded') {
    throw new KripkitError('bad-option', 'The bounded engine loads WebAssembly, so it cannot be used synchronously.', {
      hint: 'Use "await verifyAsync(…)".',
    });
  }
  if (settings.engine === 'explicit' && !settings.symmetry?.length) return explicitEngine;
  refuseWhatIsUnsupported(settings);
  return settings.engine === 'symbolic' ? symbolicEngine() : symmetryEngine;
}

export async function loadEngineFor(settings: Settings): Promise<Engine> {
  if (settings.engine !== 'bounded') return engineFor(settings);
  refuseWhatIsUnsupported(settings);
  return boundedEngine(await loadSolver());
}

/** Runs an engine, and names another if the model was too large to list. */
export function checkWith(engine: Engine, model: Model, settings: Settings, controls: Controls): EngineResult {
  if (settings.retime) {
    const check = (smaller: Model) => checkWith(engine, smaller, { ...settings, retime: false }, controls);
    return checkRetimed(model, settings, new Budget(settings, controls, settings.timeout / 4), check);
  }
  if (model.anyCopies) return checkAnyCopies(model.anyCopies, settings, new Budget(settings, controls));
  const result = runEngine(engine, model, settings, new Budget(settings, controls));
  const isUnsettled =
    result.properties.length === 0 || result.properties.some(({ verdict }) => verdict === 'undecided');
  if (settings.engine === 'explicit' && !result.complete && isUnsettled && !controls.interrupted())
    result.notices.push(...otherEngineAdvice(model, settings));
  return result;
}
