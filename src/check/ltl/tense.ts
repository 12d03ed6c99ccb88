import { isFuture, isPast, isQuantified } from '../../logic/classify.js';
import { childrenOf, type Formula } from '../../logic/formula.js';

/** Rewritten formulas share their parts, and a plain walk over them could take exponential time. */
export function perFormula<T>(compute: (formula: Formula) => T): (formula: Formula) => T {
  const known = new WeakMap<Formula, T>();
  return (formula) => {
    if (!known.has(formula)) known.set(formula, compute(formula));
    return known.get(formula) as T;
  };
}

/** Whether a future operator stands outside every quantifier. If none does, the run so far settles the formula. */
export const looksAhead: (formula: Formula) => boolean = perFormula(
  (formula) => !isQuantified(formula) && (isFuture(formula) || childrenOf(formula).some(looksAhead)),
);

/** A past operator whose value a deterministic monitor can keep. */
export const isMonitored = (formula: Formula): boolean => isPast(formula) && !looksAhead(formula);

/** How deeply monitored operators are nested, through quantifiers too. */
export const pastDepth: (formula: Formula) => number = perFormula(
  (formula) => Number(isMonitored(formula)) + Math.max(0, ...childrenOf(formula).map(pastDepth)),
);

/** One future operator over formulas that do not look ahead: what the CTL algorithms take. */
export const isSimplePath = (path: Formula): boolean => isFuture(path) && !childrenOf(path).some(looksAhead);
