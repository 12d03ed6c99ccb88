import { binary, childrenOf, FALSE, type Formula, type Graded, not, TRUE } from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';

/** The paths that a graded quantifier counts: those that satisfy its formula for `E>k`, and those that break it for `A<=k`. */
export function countedPath({ quantifier, operand }: Graded): Formula {
  const path = exposeTop(operand);
  if (quantifier === 'E') return path;
  if (path.kind !== 'U') return exposeTop(not(path));
  const waits = (left: Formula) => binary('and', left, not(path.right));
  return binary('W', waits(path.left), waits(not(path.left)));
}

/** A path that stays in `hold` until it reaches `goal`, or with `mayLast` for ever. */
export interface Span<T> {
  hold: T;
  goal: T;
  mayLast: boolean;
}

/** `path` is one future operator, and not `X`. */
export function spanOf(path: Formula): Span<Formula> {
  const [a, b] = childrenOf(path) as [Formula, Formula];
  if (path.kind === 'F') return { hold: TRUE, goal: a, mayLast: false };
  if (path.kind === 'G') return { hold: a, goal: FALSE, mayLast: true };
  if (path.kind === 'R') return { hold: b, goal: binary('and', a, b), mayLast: true };
  return { hold: a, goal: b, mayLast: path.kind === 'W' };
}
