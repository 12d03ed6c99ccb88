import { KripkitError } from '../../automaton/errors.js';
import type { Checker } from '../../check/checker.js';
import type { Property } from '../../check/property.js';
import { validate } from '../../check/validate.js';
import { isFull } from '../../explore/state-set.js';
import { isPropositional } from '../../logic/classify.js';
import type { Formula } from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { hasRunsAsCounterexamples } from '../bounded/fragment.js';
import { decideOn } from './decision.js';

/** What must be true in every state, if that is all that a formula says. */
function invariantOf(formula: Formula): Formula | undefined {
  const top = exposeTop(formula);
  const path = top.kind === 'A' ? exposeTop(top.operand) : undefined;
  return path?.kind === 'G' && isPropositional(path.operand) ? path.operand : undefined;
}

/** Whether the part of a model that has been listed so far refutes a property, whatever the rest is like. */
export function isRefuted(checker: Checker, property: Property): boolean {
  try {
    validate(property, checker.space, checker.names, checker.options.scheme);
  } catch (error) {
    // An action or a field may be met only later.
    if (error instanceof KripkitError) return false;
    throw error;
  }
  const formula = checker.prepare(property.formula);
  // A claim that some run exists is seldom refuted by a part, and is not worth the time.
  if (!hasRunsAsCounterexamples(formula)) return false;
  const invariant = invariantOf(formula);
  if (invariant && isFull(checker.labelling(invariant).bounds(invariant).possible)) return false;
  return checker.verdict(formula) === 'fails' && decideOn(checker, formula, 1).verdict === 'fails';
}
