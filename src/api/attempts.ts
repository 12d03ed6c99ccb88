import { KripkitError } from '../automaton/errors.js';
import { type Model, TooCostly } from '../automaton/model.js';
import type { Settings } from '../engines/settings.js';
import { atomsOf, pathsOf } from '../logic/formula.js';
import type { ModelReport } from '../report/types.js';

/** The work that an attempt may take, for each state that the limits allow. */
const WORK_PER_STATE = 0.5;
const MOST_WORK = 1_500_000;

const isSettled = ({ complete, properties }: ModelReport) =>
  complete || (properties.length > 0 && properties.every(({ verdict }) => verdict !== 'undecided'));

/** Checks the most exact form of a model that can be checked in full. If none can, the first answer stands. */
function checkInTurn<Result extends { report: ModelReport }>(
  model: Model,
  settings: Settings,
  check: (model: Model, settings: Settings) => Result,
): Result {
  if (!model.attempts || !settings.mayCoarsen) return check(model, settings);
  const read = [...settings.properties, ...settings.fairness].flatMap(({ formula }) =>
    atomsOf(formula).flatMap(pathsOf),
  );
  const kept = [
    ...(settings.exact ?? []),
    ...read.flatMap(({ path }) => [String(path[0]), path.slice(0, 2).join('.')]),
  ];
  // Whoever loaded the model may have added to it.
  const added = model.notices ?? [];
  let [first, isFirst]: [Result | undefined, boolean] = [undefined, true];
  for (const form of model.attempts(Math.min(settings.maxStates * WORK_PER_STATE, MOST_WORK), kept)) {
    const attempt = {
      ...model,
      ...form,
      notices: [...new Set([...added, ...(form.notices ?? [])])],
      ...(model.review && { review: model.review }),
    };
    const isFree = attempt.freeGuards === 'always';
    if (isFree && kept.length > 0) break;
    try {
      const result = check(attempt, isFree ? { ...settings, guards: 'free' } : settings);
      if (isSettled(result.report)) return result;
      first ??= result;
    } catch (error) {
      // A formula may name what only a more exact form has.
      if (!isFirst && error instanceof KripkitError) break;
      if (!(error instanceof TooCostly)) throw error;
    }
    isFirst = false;
  }
  return first ?? check(model, settings);
}

export const checkAttempts: typeof checkInTurn = (model, settings, check) => {
  try {
    return checkInTurn(model, settings, check);
  } catch (error) {
    if (!(error instanceof KripkitError) || model.whyNotRun === undefined) throw error;
    const hint = [error.hint, model.whyNotRun].filter(Boolean).join('\n');
    throw new KripkitError(error.code, error.message, { ...error, hint });
  }
};
