import { asStateFormula, isQuantified } from '../../logic/classify.js';
import { type Formula, not, subformulas } from '../../logic/formula.js';
import { planFor } from '../../trace/plan.js';

const isAboutMemory = ({ kind }: Formula): boolean => kind === 'Mx' || kind === 'mx';

const hasQuantifier = (formula: Formula) =>
  subformulas(formula).some((part) => isQuantified(part) || isAboutMemory(part));

/** An LTL formula with the same verdict, if one run can refute the property. So `AG (a -> AF b)` is `G (a -> F b)`. */
export function asLtl(written: Formula): Formula | undefined {
  const stripped = (formula: Formula): Formula => (formula.kind === 'A' ? stripped(formula.operand) : formula);
  if (!hasQuantifier(stripped(written))) return stripped(written);
  if (subformulas(written).some(({ kind }) => kind === 'graded')) return undefined;
  const refutation = planFor(not(asStateFormula(written)));
  return hasQuantifier(refutation) ? undefined : not(refutation);
}
