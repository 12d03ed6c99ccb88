import { KripkitError } from '../automaton/errors.js';
import { isPast, isQuantified, isStateFormula } from '../logic/classify.js';
import { childrenOf, type Formula, subformulas } from '../logic/formula.js';
import { exposeTop } from '../logic/normal-form.js';
import { print } from '../logic/print.js';
import { isSimplePath, looksAhead } from './ltl/tense.js';

export interface FormulaSetting {
  isFourValued: boolean;
  constraints: readonly Formula[];
}

const refusal = (message: string, hint: string) => new KripkitError('unsupported', message, { hint });
const isGraded = ({ kind }: Formula) => kind === 'graded';

/** The first past operator over a future one whose quantifier is not evaluated at the start of the run alone. */
function strayMixedPast(formula: Formula, isNested = false): Formula | undefined {
  if (isNested) return subformulas(formula).find((part) => isPast(part) && looksAhead(part));
  const inPath = (part: Formula): Formula | undefined =>
    isQuantified(part) ? strayMixedPast(part, true) : childrenOf(part).map(inPath).find(Boolean);
  return childrenOf(formula)
    .map((child) => (isQuantified(formula) ? inPath(child) : strayMixedPast(child)))
    .find(Boolean);
}

/** Refuses, by name, fairness that cannot be checked exactly. */
export function refuseUnsupportedFairness({ isFourValued, constraints }: FormulaSetting): void {
  if (isFourValued && constraints.length > 0)
    throw refusal('Fairness constraints are not supported on a four-valued model.', 'Leave out the constraints.');
  const part = constraints.flatMap(subformulas).find((each) => isPast(each) || isGraded(each));
  if (part) {
    throw refusal(
      `${isGraded(part) ? 'A graded quantifier' : 'A past operator'} is not supported in a fairness constraint: ${print(part)}.`,
      'Put the constraint in the property, as in "G F constraint -> property".',
    );
  }
}

/** Refuses, by name, a state formula that cannot be checked exactly. Nothing is ever approximated. */
export function refuseUnsupported(formula: Formula, { isFourValued, constraints }: FormulaSetting): void {
  for (const part of subformulas(formula)) {
    if (part.kind === 'within') {
      const message = `A time bound is not supported here (column ${part.column ?? 1})`;
      throw refusal(message, 'It is for a property that the explicit engine checks.');
    }
    if (part.kind === 'Mx' || part.kind === 'mx') {
      if (isStateFormula(part.operand) && !subformulas(part).some(isPast)) continue;
      throw refusal(
        `${part.kind} is about single metastates, so a past operator or a path formula is not supported in it: ${print(part)}.`,
        'Put A or E in front of a future operator, and move a past operator outside.',
      );
    }
    if (part.kind !== 'graded') continue;
    if (constraints.length > 0)
      throw refusal('Graded quantifiers are not supported with fairness constraints.', 'Check it without them.');
    if (isFourValued) throw refusal('Graded quantifiers are not supported on a four-valued model.', 'Use A and E.');
    if (!isSimplePath(exposeTop(part.operand))) {
      throw refusal(
        `A graded quantifier is not supported over the LTL formula ${print(part.operand)}.`,
        'It takes one of X, F, G, U, R and W, over state formulas.',
      );
    }
  }
  const stray = strayMixedPast(formula);
  if (stray) {
    throw refusal(
      `A past operator over a future operator is not supported inside a nested quantifier: ${print(stray)}.`,
      'Put A or E in front of the future operator, or write the whole property in LTL.',
    );
  }
}
