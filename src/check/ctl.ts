// CTL in terms of EX, EU and EG (Clarke, Emerson and Sistla 1986), for any representation of sets of nodes.
import { type Formula, unary } from '../logic/formula.js';
import { exposeTop } from '../logic/normal-form.js';
import { existsInCtl } from './ltl/branching.js';
import { isSimplePath } from './ltl/tense.js';

export interface CtlOperators<Set> {
  everywhere(): Set;
  /** The nodes from which a fair run starts. */
  fair(): Set;
  and(a: Set, b: Set): Set;
  or(a: Set, b: Set): Set;
  existsNext(goal: Set): Set;
  existsUntil(hold: Set, goal: Set): Set;
  /** On a fair run. */
  existsGlobally(hold: Set): Set;
}

/** The nodes with a fair run that satisfies one future operator over the sets `a` and, if it is binary, `b`. */
export function existsSimplePath<Set>(operators: CtlOperators<Set>, { kind }: Formula, a: Set, b: Set): Set {
  const { everywhere, fair, and, or, existsNext, existsUntil, existsGlobally } = operators;
  const fairly = (goal: Set) => and(goal, fair());
  if (kind === 'X') return existsNext(fairly(a));
  if (kind === 'F') return existsUntil(everywhere(), fairly(a));
  if (kind === 'G') return existsGlobally(a);
  if (kind === 'U') return existsUntil(a, fairly(b));
  if (kind === 'W') return existsUntil(a, or(fairly(b), existsGlobally(a)));
  return existsUntil(b, or(fairly(and(a, b)), existsGlobally(b)));
}

/** The cheapest way to find where some fair run satisfies a path formula. */
export type PathSearch =
  /** By `existsSimplePath`. */
  | { by: 'operator'; path: Formula }
  /** Where either of two state formulas is true. */
  | { by: 'union'; formulas: [Formula, Formula] }
  /** Where a state formula is true and a fair run starts. */
  | { by: 'ctl'; formula: Formula }
  | { by: 'automaton'; path: Formula };

/** `written` has a future operator outside all quantifiers. */
export function pathSearchFor(written: Formula): PathSearch {
  const path = exposeTop(written);
  if (isSimplePath(path)) return { by: 'operator', path };
  if (path.kind === 'or') return { by: 'union', formulas: [unary('E', path.left), unary('E', path.right)] };
  const formula = existsInCtl(path);
  return formula ? { by: 'ctl', formula } : { by: 'automaton', path };
}
