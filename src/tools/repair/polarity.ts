import { isNameAtom, type Names } from '../../check/names.js';
import { childrenOf, type Formula, isAtom } from '../../logic/formula.js';

/** For each proposition that some formulas read: the values that could help one of them to hold. */
export type HelpfulValues = Map<string, Set<boolean>>;

const EITHER = [true, false];

/** A fairness constraint can help a property by being met more often, or less. */
export function helpfulValues(
  formulas: readonly Formula[],
  constraints: readonly Formula[],
  names: Names,
): HelpfulValues {
  const helpful: HelpfulValues = new Map();
  const visit = (formula: Formula, values: readonly boolean[]): void => {
    const meaning = isAtom(formula) && isNameAtom(formula) ? names.meaning(formula) : undefined;
    for (const name of meaning?.of === 'proposition' ? meaning.names : [])
      helpful.set(name, new Set([...(helpful.get(name) ?? []), ...values]));
    childrenOf(formula).forEach((child, index) => {
      const isNegated = formula.kind === 'not' || (formula.kind === 'implies' && index === 0);
      const isMixed = formula.kind === 'iff' || formula.kind === 'graded';
      visit(child, isMixed ? EITHER : values.map((value) => value !== isNegated));
    });
  };
  for (const formula of formulas) visit(formula, [true]);
  for (const constraint of constraints) visit(constraint, EITHER);
  return helpful;
}
