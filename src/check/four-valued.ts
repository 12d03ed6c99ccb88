import { isFuture, isQuantified } from '../logic/classify.js';
import { binary, childrenOf, FALSE, type Formula, mapChildren, not } from '../logic/formula.js';
import type { Side } from './bounds.js';
import { isMonitored, looksAhead, perFormula } from './ltl/tense.js';

/** Has one of two values in a four-valued model too: true where `formula` is not verified. */
const unverified = (formula: Formula) => binary('implies', formula, FALSE);

/**
 * A formula that is true on one side of a four-valued one, and false elsewhere. The usual laws, such as that
 * `a -> b` is `!a | b`, hold of it above the parts that are left whole, so paths can be searched for as in any model.
 */
function oneSide(whole: Formula, side: Side, isLeftWhole: (formula: Formula) => boolean): Formula {
  const take = (own: Side, other: Side) =>
    perFormula((formula): Formula => {
      if (formula.kind === 'constant') return formula;
      if (isLeftWhole(formula)) return own === 'sure' ? not(unverified(formula)) : unverified(not(formula));
      if (formula.kind === 'not') return not(sides[other](formula.operand));
      const implies = (a: Formula, b: Formula) => binary('implies', sides.sure(a), sides[own](b));
      if (formula.kind === 'implies') return implies(formula.left, formula.right);
      if (formula.kind !== 'iff') return mapChildren(formula, sides[own]);
      return binary('and', implies(formula.left, formula.right), implies(formula.right, formula.left));
    });
  const sides: Record<Side, (formula: Formula) => Formula> = {
    sure: take('sure', 'possible'),
    possible: take('possible', 'sure'),
  };
  return sides[side](whole);
}

export const sideOfPath = (path: Formula, side: Side): Formula => oneSide(path, side, (part) => !looksAhead(part));

/** Whether some run could show more about a formula than its value at one node does. */
export const speaksOfRuns: (formula: Formula) => boolean = perFormula(
  (formula) =>
    !isMonitored(formula) && (isQuantified(formula) || isFuture(formula) || childrenOf(formula).some(speaksOfRuns)),
);

/** True where a state formula is verified, and false elsewhere. */
export const whereVerified = (formula: Formula): Formula => oneSide(formula, 'sure', (part) => !speaksOfRuns(part));
