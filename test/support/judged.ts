import { checkModel } from '../../src/api/check-model.js';
import { settingsFor } from '../../src/engines/settings.js';
import { SILENT } from '../../src/explore/budget.js';
import { modelOf } from './data-models.js';

/** The report on a data model or a `Model`. Unlike `verify`, it never looks for source lines, so it suits long loops. */
export function reportOn(definition, options = {}, controls = SILENT) {
  const model = 'instantiate' in definition ? definition : modelOf(definition);
  return checkModel(model, settingsFor({ model, options }), controls).report;
}

export const judged = (definition, formula, options = {}) =>
  reportOn(definition, { properties: [formula], ...options }).properties[0];

/** The first leaf of each state of a scenario. */
export const statesOf = ({ start, steps }) => [start, ...steps].map(({ state }) => state[0]);
