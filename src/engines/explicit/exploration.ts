import type { Automaton, UnknownUse } from '../../automaton/automaton.js';
import { KripkitError } from '../../automaton/errors.js';
import type { Model } from '../../automaton/model.js';
import type { Step } from '../../automaton/step.js';
import { Checker } from '../../check/checker.js';
import { disjointnessOf } from '../../check/graded/sharing.js';
import type { Names } from '../../check/names.js';
import { validate } from '../../check/validate.js';
import { withAllTraps } from '../../code/live/index.js';
import { withEventLimits } from '../../explore/at-most.js';
import type { Budget } from '../../explore/budget.js';
import { explore, isPossible } from '../../explore/explore.js';
import { hasRaces, withRaceDoubts } from '../../explore/races.js';
import { splitByTime } from '../../explore/split.js';
import type { StateSpace } from '../../explore/state-space.js';
import { type Survey, type SurveyOptions, survey } from '../../explore/survey.js';
import { withOnlyRealSteps } from '../../explore/widest-zones.js';
import { atomsOf, type Formula, pathsOf } from '../../logic/formula.js';
import { evidenceFor } from '../../trace/evidence.js';
import { countsEvents, limitNotes, refuseUnknownEvents } from '../event-limits.js';
import { observedBy } from '../observed.js';
import type { Settings } from '../settings.js';

const TIME_IN_PART =
  'The timers have too many cases to count time in full, so the built-in checks take some of them to fire in any order.';

export interface Exploration extends Survey {
  checker: Checker;
  /** For `exactPart`. */
  exactChecker: Checker | undefined;
  /** Says which runs were left out on request, if any were. */
  leftOut: string[];
}

export interface Variation {
  /** Ids of transitions to treat as deleted. */
  without?: ReadonlySet<string> | undefined;
  wrap?: SurveyOptions['wrap'];
  enough?: SurveyOptions['enough'];
  /**
   * Leaves races between timers in the graph, and lets properties have time bounds. Not all paths are then real,
   * which `explicitOracle` allows for.
   */
  keepsRaces?: boolean;
}

export function environmentFor(settings: Settings): SurveyOptions['environment'] {
  const { input, events, actors, guards, from, final, ignore, exact, atMost } = settings;
  return { input, events, actors, guards, from, final, ignore, exact, atMost, observed: observedBy(settings) };
}

export function checkerFor(space: StateSpace, settings: Settings, budget: Budget): Checker {
  const fairness = {
    constraints: settings.fairness.map(({ formula }) => formula),
    byDefault: settings.defaultFairness,
  };
  const disjoint = disjointnessOf(settings.disjoint, space.automaton.chart());
  return new Checker(space, { scheme: settings.scheme, fairness, disjoint, budget: budget.forChecking() });
}

function doubtsInDraft(draft: Automaton, settings: Settings, budget: Budget): Step[][] {
  const space = explore(draft, budget, settings);
  const checker = checkerFor(space, settings, budget);
  return settings.properties.flatMap((property) => {
    try {
      for (const each of [property, ...settings.fairness]) validate(each, space, checker.names, settings.scheme);
    } catch (error) {
      // The finished model may have the name, and otherwise the error is given then.
      if (error instanceof KripkitError) return [[]];
      throw error;
    }
    const formula = checker.prepare(property.formula);
    const verdict = checker.verdict(formula);
    if (verdict === 'undecided') return [[]];
    if (!checker.isAssumed(formula, verdict)) return [];
    const runs = evidenceFor(checker, formula, verdict, 1);
    return [runs.flatMap(({ trail }) => trail.moves.map(({ step }) => step))];
  });
}

/** Explores a model once for all its properties, and makes sure that they name only what it has. */
export function exploreModel(
  model: Model,
  settings: Settings,
  budget: Budget,
  { without, wrap, enough, keepsRaces }: Variation = {},
): Exploration {
  const { scheme, mayIdle, ignore = [], exact = [], atMost = {} } = settings;
  const withheld = new Set<string>();
  const limited: SurveyOptions['wrap'] = (automaton) =>
    withEventLimits(wrap?.(automaton) ?? automaton, atMost, withheld);
  const formulas = [...settings.properties, ...settings.fairness];
  const doubtsIn = (draft: Automaton) => doubtsInDraft(draft, settings, budget);
  const observed = { ...observedBy(settings), ...(settings.properties.length > 0 && { doubtsIn }) };
  const search = () =>
    survey(model, budget, {
      environment: { ...environmentFor(settings), without, observed },
      ignore,
      exact,
      watched: formulas.flatMap(({ formula }) => atomsOf(formula).flatMap(pathsOf)).map(({ path }) => String(path[0])),
      mayIdle,
      wrap: countsEvents(settings) ? limited : wrap,
      enough,
      admits: (step) => (scheme === 'ssvv' || isPossible(step)) && !step.transitions.some(({ id }) => without?.has(id)),
    });

  const found = model.runsUserCode ? withAllTraps(search) : search();
  refuseUnknownEvents(found.space.automaton, atMost);
  const real = withOnlyRealSteps(found.space, budget.forChecking());
  if (real && real !== found.space) found.states = Math.min(found.states, real.ownSize);
  if (real) found.space = real;
  else found.assumptions.push(TIME_IN_PART);
  if (!keepsRaces && hasRaces(found.space))
    found.space = splitByTime(found.space, budget.forChecking()) ?? withRaceDoubts(found.space);

  const checkerOf = (space: StateSpace) => checkerFor(space, settings, budget);
  const checker = checkerOf(found.space);
  for (const each of formulas)
    validate(each, found.space, checker.names, scheme, keepsRaces && settings.properties.includes(each));
  return {
    ...found,
    leftOut: limitNotes(withheld, atMost),
    checker,
    exactChecker: found.exactPart && checkerOf(found.exactPart),
  };
}

/** Every unknown that the search met, and the fields that it made unknown. */
export const unknownsOf = ({ space, unknowns }: Survey): UnknownUse[] => [
  ...(space.automaton.unknowns?.() ?? []),
  ...unknowns,
];

/** Code that reads an unknown is taken not to throw, so a pass that speaks of crashes rests on that. */
export function mayCrashUnseen(names: Names, formula: Formula, unknowns: () => readonly UnknownUse[]): boolean {
  return names.reads('crashed', formula) && unknowns().some(({ isRead }) => isRead !== false);
}
