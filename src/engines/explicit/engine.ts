import type { Model } from '../../automaton/model.js';
import type { Property } from '../../check/property.js';
import type { Budget } from '../../explore/budget.js';
import { TRUE } from '../../logic/formula.js';
import type { Analysis, Engine } from '../engine.js';
import type { Settings } from '../settings.js';
import type { Slices } from '../slicing/slices.js';
import { exploredSummary, withNotices } from '../summary.js';
import { exploreModel } from './exploration.js';
import { judgeObservers } from './observers.js';
import { explicitOracle } from './oracle.js';
import { Shortcuts } from './shortcuts.js';

/** A smaller model is always listed whole, unless the user asks for slices. */
const LARGE = 250_000;

/** The verdicts of the slices, if they decide every property as well as a listing would. */
function bySlicesAlone(slices: Slices, { properties }: Settings): Analysis | undefined {
  const isFinal = (property: Property) => {
    const answer = slices.answer(property);
    return answer && answer.verdict !== 'undecided' && !(slices.isAbstracted && answer.isAssumed());
  };
  if (!properties.every(isFinal)) return undefined;
  return { answer: (_, property) => slices.answer(property)!, summary: () => slices.summary(properties, []) };
}

/** Lists the model, and once that proves large goes on only for properties that are neither refuted nor decided by a slice. */
function byListing(model: Model, settings: Settings, budget: Budget, shortcuts: Shortcuts): Analysis {
  const exploration = exploreModel(model, settings, budget, { keepsRaces: true, enough: shortcuts.enough });
  const { space, checker } = exploration;
  const { slices } = shortcuts;
  const sliced = space.isComplete ? [] : [...shortcuts.sliced];
  const oracle = explicitOracle(exploration, settings);
  const kripkeStates = settings.scheme === 'step' ? undefined : checker.labelling(TRUE).kripke.graph.size;
  return {
    ...oracle,
    answer: (formula, property) =>
      sliced.includes(property) ? slices!.answer(property)! : oracle.answer(formula, property),
    observers: () => judgeObservers(exploration, settings),
    summary() {
      const listed = { ...exploredSummary(exploration, settings), kripkeStates };
      if (!slices || sliced.length === 0) return listed;
      if (!shortcuts.isEnough) return withNotices(listed, ...slices.noticesOn(sliced));
      const own = slices.summary(sliced, listed.coverage.spaces);
      return {
        ...own,
        assumptions: [...own.assumptions, ...listed.assumptions],
        unknowns: [...own.unknowns, ...listed.unknowns],
      };
    },
  };
}

/** Lists the states, and checks all properties on that one graph. Past `large` states it looks for a shorter way. */
export const explicitEngineFrom =
  (large: number): Engine =>
  (model, settings, budget) => {
    const shortcuts = new Shortcuts(model, settings, budget, large);
    const slices = settings.reduce && shortcuts.slice();
    return (slices && bySlicesAlone(slices, settings)) || byListing(model, settings, budget, shortcuts);
  };

export const explicitEngine = explicitEngineFrom(LARGE);
