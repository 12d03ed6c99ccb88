import { TRUE } from '../../logic/formula.js';
import type { Engine } from '../engine.js';
import { exploredSummary } from '../summary.js';
import { exploreModel } from './exploration.js';
import { judgeObservers } from './observers.js';
import { explicitOracle } from './oracle.js';

/** Lists every state, and checks all properties on that one graph. */
export const explicitEngine: Engine = (model, settings, budget) => {
  const exploration = exploreModel(model, settings, budget, { keepsRaces: true });
  const kripkeStates = settings.scheme === 'step' ? undefined : exploration.checker.labelling(TRUE).kripke.graph.size;
  return {
    ...explicitOracle(exploration, settings),
    observers: () => judgeObservers(exploration, settings),
    summary: () => ({ ...exploredSummary(exploration, settings), kripkeStates }),
  };
};
