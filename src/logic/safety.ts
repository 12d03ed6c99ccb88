import { isFuture, isPast, isQuantified } from './classify.js';
import { childrenOf, type Formula, subformulas } from './formula.js';

const looksOnlyBack = (formula: Formula) =>
  subformulas(formula).every(
    (each) => !isFuture(each) && !isQuantified(each) && each.kind !== 'Mx' && each.kind !== 'mx',
  );

/** The operators that keep a claim about every run refutable by a finite one, when asserted and when denied. */
const ASSERTED = new Set<Formula['kind']>(['A', 'X', 'G', 'R', 'W']);
const DENIED = new Set<Formula['kind']>(['E', 'X', 'F', 'U']);

/**
 * The outermost part that keeps a formula from being a safety property by its form (Sistla 1994): one about every run,
 * which only finite runs can break.
 */
export function beyondSafety(formula: Formula, isAsserted = true): Formula | undefined {
  if (looksOnlyBack(formula)) return undefined;
  const { kind } = formula;
  const isConnective = ['not', 'and', 'or', 'implies'].includes(kind);
  if (isPast(formula) || !(isConnective || (isAsserted ? ASSERTED : DENIED).has(kind) || kind === 'iff'))
    return formula;
  for (const [index, child] of childrenOf(formula).entries()) {
    const flips = kind === 'not' || (kind === 'implies' && index === 0);
    const found =
      kind === 'iff' ? (beyondSafety(child) ?? beyondSafety(child, false)) : beyondSafety(child, isAsserted !== flips);
    if (found) return found;
  }
  return undefined;
}
