import type { UnknownUse } from '../../automaton/automaton.js';
import type { Transition } from '../../automaton/chart.js';
import type { Model } from '../../automaton/model.js';
import { formatCount } from '../../automaton/words.js';
import { occurringIn } from '../../engines/coverage.js';
import { type Exploration, exploreModel } from '../../engines/explicit/exploration.js';
import { type Settings, type Subject, settingsFor } from '../../engines/settings.js';
import { distinctUnknowns, exploredSummary } from '../../engines/summary.js';
import { Budget, type Controls } from '../../explore/budget.js';
import { hasRaces, withRaceDoubts } from '../../explore/races.js';
import { splitByTime } from '../../explore/split.js';
import type { StateSpace } from '../../explore/state-space.js';
import { type FiredTransition, firedTransition, type Scenario, toScenario } from '../../trace/scenario.js';
import { chooseTours, stepsOf } from './choose.js';
import type { Tour } from './tours.js';

/** Most machines, however many states they have, fire all their transitions near the start. So the search grows by stages. */
const STATES_AT_FIRST = 20_000;
const GROWTH = 4;

export interface UncoveredTransition extends FiredTransition {
  label?: string;
  guard?: string;
  /** `unreachable`: no run enters its state. `dead`: some do, and none takes it. `unexplored`: it may yet fire. */
  reason: 'unreachable' | 'dead' | 'unexplored';
}

export interface Cover {
  name: string;
  file?: string;
  /** `assumed` marks one that happens only if unknowns turn out as its steps say. */
  scenarios: (Scenario & { assumed?: true })[];
  uncovered: UncoveredTransition[];
  /** How many the machine has, covered or not. */
  transitions: number;
  /** Whether every transition that can fire is in a scenario. */
  complete: boolean;
  notices: string[];
  assumptions: string[];
  unknowns: UnknownUse[];
}

function scenarioOf(tour: Tour): Cover['scenarios'][number] {
  const { space, start, edges } = tour;
  const states = [start.node, ...edges.map((edge) => space.graph.targets[edge]!)];
  const steps = stepsOf(tour);
  const [first, ...moves] = steps.map((step, i) => ({ step, state: space.state(states[i]!) }));
  return {
    ...toScenario(space.automaton, 'witness', { start: first!, moves, loop: null }),
    ...(steps.some(({ doubt }) => doubt) && { assumed: true }),
  };
}

/** Where timers race, not every path of a graph is a run. */
const withRealPaths = (space: StateSpace, budget: Budget) =>
  hasRaces(space) ? (splitByTime(space, budget.forChecking()) ?? withRaceDoubts(space)) : space;

function coverOf(model: Model, settings: Settings, exploration: Exploration, budget: Budget): Cover {
  const { space, exactPart } = exploration;
  const { tours, fired } = chooseTours(exactPart ? [withRealPaths(exactPart, budget), space] : [space]);
  const { transitions } = space.automaton.chart();
  const missed = transitions.filter(({ id }) => !fired.has(id));
  const entered = space.isComplete && missed.length > 0 ? occurringIn(space).entered : undefined;
  const uncoveredOf = (transition: Transition): UncoveredTransition => ({
    ...firedTransition(transition),
    ...(transition.label && { label: transition.label }),
    ...(transition.guard && { guard: transition.guard }),
    reason: !entered ? 'unexplored' : entered.has(transition.from) ? 'dead' : 'unreachable',
  });
  const { notices, assumptions, unknowns } = exploredSummary(exploration, settings);
  // A part that could not be read may hold transitions that the chart lacks.
  const hasGaps = () => space.some((state) => space.automaton.gap?.(state) !== undefined);
  const endedEarly = !space.isComplete && missed.length === 0 && !model.infersTransitions && !hasGaps();
  const noMoreChildren = `No child machine is first started beyond the ${formatCount(space.size)} states that were explored.`;
  return {
    name: model.name,
    ...(model.file !== undefined && { file: model.file }),
    scenarios: tours.map(scenarioOf),
    uncovered: missed.map(uncoveredOf),
    transitions: transitions.length,
    complete: space.isComplete || endedEarly,
    notices: [...new Set([...(model.notices ?? []), ...(endedEarly ? [] : notices)])],
    assumptions: [...new Set(assumptions), ...(endedEarly && model.mayStartChildren ? [noMoreChildren] : [])],
    unknowns: distinctUnknowns(unknowns),
  };
}

/** Few and short scenarios that between them fire every transition that can fire. A spec's properties play no part. */
export function coverModel({ model, options }: Subject, controls: Controls): Cover {
  const settings = settingsFor({ model, options: { ...options, scheme: 'step', properties: [], fairness: [] } });
  const budget = new Budget(settings, controls);
  for (let most = STATES_AT_FIRST; ; most *= GROWTH) {
    const stage = new Budget(
      { ...settings, maxStates: Math.min(most, settings.maxStates) },
      controls,
      budget.secondsLeft,
    );
    const exploration = exploreModel(model, settings, stage);
    const cover = coverOf(model, settings, exploration, stage);
    const isCutShort = exploration.space.size >= most && most < settings.maxStates;
    if (cover.complete || !isCutShort || budget.stop() !== undefined) return cover;
  }
}
