import { isPast, isQuantified } from '../../logic/classify.js';
import { childrenOf, type Formula, subformulas } from '../../logic/formula.js';

/** The quantifiers that are not inside another. */
const outermost = (formula: Formula): Formula[] =>
  isQuantified(formula) ? [formula] : childrenOf(formula).flatMap(outermost);

/** A part of a state formula that only the explicit engine can check, and what to call it. */
export function unsupportedPart(formula: Formula): { what: string; part: Formula } | undefined {
  for (const part of subformulas(formula)) {
    if (part.kind === 'graded') return { what: 'graded quantifiers', part };
    if (part.kind === 'Mx' || part.kind === 'mx') return { what: 'Mx and mx', part };
  }
  // The past reaches back to the start of the run, and a nested quantifier would have to be told what happened before it.
  const part = outermost(formula).flatMap(childrenOf).flatMap(outermost).flatMap(subformulas).find(isPast);
  return part && { what: 'past operators inside a nested quantifier', part };
}
