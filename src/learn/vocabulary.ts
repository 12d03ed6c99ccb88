import type { Checker } from '../check/checker.js';
import type { Labelling } from '../check/labelling.js';
import { binary, type Formula, TRUE } from '../logic/formula.js';

/** A labelling of the one Kripke structure that shows everything that these formulas mention. */
export function labellingFor(checker: Checker, formulas: readonly Formula[]): Labelling {
  return checker.labelling(formulas.reduce((all, each) => binary('and', all, each), TRUE));
}
