import { coverageOf } from '../../../src/engines/coverage.js';
import { settingsFor } from '../../../src/engines/settings.js';
import { SILENT } from '../../../src/explore/budget.js';
import { findingsOf } from '../../../src/findings/findings-of.js';
import { modelOfValue } from '../../../src/load/values.js';
import { repairModel } from '../../../src/tools/repair/repair-model.js';
import { checked } from '../learn/naive.js';

/** As `repair`, without looking for the model's source lines. */
export async function repairOf(value, { allow, count, ...options }, controls = SILENT) {
  const model = modelOfValue(value, { entryFiles: () => [] });
  const settings = settingsFor({ model, options });
  const { report, first } = await repairModel(model, settings, { allow, count }, controls);
  return { ...report, first, model, settings };
}

/** Whether the properties hold, and the states in which the machine gets stuck or crashes. */
export function examine(value, options) {
  const { verdicts, space } = checked(value, options);
  return {
    holds: verdicts.every((verdict) => verdict === 'holds'),
    flaws: findingsOf(coverageOf({ space }, {}))()
      .filter(({ kind }) => ['dead-end', 'crash', 'endless-step'].includes(kind))
      .map(({ kind, subject }) => `${kind} ${subject}`),
  };
}

/** The subsets that pass a test and hold no other that does, smallest first. */
export function minimalSubsets(items, passes) {
  const sizeOf = (bits) => items.filter((_, index) => (bits >> index) & 1).length;
  const found = [];
  for (const bits of Array.from({ length: 2 ** items.length }, (_, each) => each).sort(
    (a, b) => sizeOf(a) - sizeOf(b),
  )) {
    if (found.every((other) => (other & bits) !== other) && passes(items.filter((_, index) => (bits >> index) & 1)))
      found.push(bits);
  }
  return found.map((bits) => items.filter((_, index) => (bits >> index) & 1));
}
