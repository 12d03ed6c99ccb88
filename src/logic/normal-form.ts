import { binary, type Formula, isAtom, isBinary, not, unary } from './formula.js';

const DUALS = {
  and: 'or',
  or: 'and',
  U: 'R',
  R: 'U',
  A: 'E',
  E: 'A',
  X: 'X',
  F: 'G',
  G: 'F',
  O: 'H',
  H: 'O',
  Mx: 'mx',
  mx: 'Mx',
} as const;

/**
 * Moves one negation inwards, past the top operator of `formula`. Atoms, graded quantifiers, time bounds, `Y` and `S`
 * have no dual in the language, and keep the negation in front.
 */
function negate(formula: Formula): Formula {
  if (formula.kind === 'constant') return { kind: 'constant', value: !formula.value };
  if (isAtom(formula) || formula.kind === 'graded' || formula.kind === 'within') return not(formula);
  if (isBinary(formula)) {
    const { kind, left, right } = formula;
    if (kind === 'implies') return binary('and', left, not(right));
    if (kind === 'iff') return binary('or', binary('and', left, not(right)), binary('and', not(left), right));
    if (kind === 'W') return binary('U', not(right), binary('and', not(left), not(right)));
    return kind === 'S' ? not(formula) : binary(DUALS[kind], not(left), not(right));
  }
  const { kind, operand } = formula;
  if (kind === 'not') return operand;
  return kind === 'Y' ? not(formula) : unary(DUALS[kind], not(operand));
}

/** The same formula with neither an implication nor a movable negation on top. Repeat it on the parts for a negation normal form. */
export function exposeTop(formula: Formula): Formula {
  if (formula.kind === 'implies') return binary('or', not(formula.left), formula.right);
  if (formula.kind === 'iff') {
    const { left, right } = formula;
    return binary('or', binary('and', left, right), binary('and', not(left), not(right)));
  }
  if (formula.kind !== 'not') return formula;
  const negated = negate(formula.operand);
  return negated.kind === 'not' && negated.operand === formula.operand ? formula : exposeTop(negated);
}
