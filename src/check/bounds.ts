import { complement, intersection, type StateSet, union } from '../explore/state-set.js';

/**
 * The two sides of a formula's value. It is verified at the nodes of `sure`, and falsified outside `possible`.
 * With unknowns or unexplored states a node may be neither; in a four-valued model it may be both as well.
 * Where the sides agree they are one object, and work is done once.
 */
export interface Bounds {
  sure: StateSet;
  possible: StateSet;
}

export type Side = keyof Bounds;

export const exactly = (set: StateSet): Bounds => ({ sure: set, possible: set });
export const isExact = ({ sure, possible }: Bounds): boolean => sure === possible;

/** Applies a monotone operation to each side. */
export function sideBySide(operands: readonly Bounds[], operation: (...sets: StateSet[]) => StateSet): Bounds {
  const sure = operation(...operands.map((operand) => operand.sure));
  return { sure, possible: operands.every(isExact) ? sure : operation(...operands.map((operand) => operand.possible)) };
}

export function negation(bounds: Bounds): Bounds {
  return sideBySide([{ sure: bounds.possible, possible: bounds.sure }], complement);
}

export const conjunction = (a: Bounds, b: Bounds): Bounds => sideBySide([a, b], intersection);
export const disjunction = (a: Bounds, b: Bounds): Bounds => sideBySide([a, b], union);

/** In four-valued logic (Kamide and Kanbe) a premise counts only where it is verified, so this is not `!a | b`. */
export function implication(premise: Bounds, conclusion: Bounds, isFourValued: boolean): Bounds {
  return disjunction(negation(isFourValued ? exactly(premise.sure) : premise), conclusion);
}
