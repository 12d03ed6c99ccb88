import { childrenOf, type Formula, subformulas, unary } from './formula.js';

const FUTURE = new Set<Formula['kind']>(['X', 'F', 'G', 'U', 'R', 'W', 'within']);
const PAST = new Set<Formula['kind']>(['Y', 'O', 'H', 'S']);

export const isFuture = (formula: Formula): boolean => FUTURE.has(formula.kind);
export const isPast = (formula: Formula): boolean => PAST.has(formula.kind);
export const isQuantified = ({ kind }: Formula): boolean => kind === 'A' || kind === 'E' || kind === 'graded';

/** Whether it has a graded quantifier, `Mx` or `mx` anywhere. These look at more than the runs from a node. */
export function goesBeyondRuns(formula: Formula): boolean {
  return subformulas(formula).some(({ kind }) => kind === 'graded' || kind === 'Mx' || kind === 'mx');
}

/** Whether it is true or false of a state: no temporal operator stands outside a quantifier. */
export function isStateFormula(formula: Formula): boolean {
  if (isQuantified(formula)) return true;
  return !isFuture(formula) && !isPast(formula) && childrenOf(formula).every(isStateFormula);
}

/** No quantifier and no temporal operator. */
export function isPropositional(formula: Formula): boolean {
  return !subformulas(formula).some((each) => isQuantified(each) || isFuture(each) || isPast(each));
}

/** One future operator over state formulas: what a CTL quantifier applies to. */
function isCtlPath(path: Formula): boolean {
  return isFuture(path) && childrenOf(path).every(isStateFormula);
}

export function isCtl(formula: Formula): boolean {
  return (
    isStateFormula(formula) &&
    subformulas(formula).every((each) => !isQuantified(each) || childrenOf(each).every(isCtlPath))
  );
}

export const isGraded = (formula: Formula): boolean => subformulas(formula).some(({ kind }) => kind === 'graded');

/** Whether it only ever claims something of every run, so that it stays true when runs are taken away. */
export function isUniversal(formula: Formula, isClaimed = true): boolean {
  const { kind } = formula;
  if (kind === 'graded' || (isClaimed ? kind === 'E' || kind === 'mx' : kind === 'A' || kind === 'Mx')) return false;
  return childrenOf(formula).every((child, i) => {
    if (kind === 'iff') return !subformulas(child).some((part) => isQuantified(part) || goesBeyondRuns(part));
    return isUniversal(child, kind === 'not' || (kind === 'implies' && i === 0) ? !isClaimed : isClaimed);
  });
}

/** Whether no quantifier stands inside another, so that it is decided by which runs there are. */
export function isLinear(formula: Formula): boolean {
  const branches = (part: Formula) => isQuantified(part) || part.kind === 'Mx' || part.kind === 'mx';
  return subformulas(formula).every((part) => !branches(part) || !subformulas(part).slice(1).some(branches));
}

/** A formula with no quantifier on top is about every run. */
export function asStateFormula(formula: Formula): Formula {
  return isStateFormula(formula) ? formula : unary('A', formula);
}
