import type { StateSpace } from '../explore/state-space.js';
import { type Formula, mapChildren } from '../logic/formula.js';
import type { Kripke } from './kripke.js';
import { PhaseBuilder } from './phases.js';

/**
 * An event node for each term of each guard (Velder 2006). The node stores the term alone; an input that
 * the term leaves out counts as both true and false.
 */
export function reducedScheme(space: StateSpace): Kripke {
  return new PhaseBuilder('reduced', space).addAll((step) => step.when).build();
}

/** Turns each `!` that stands directly on an input into the negative literal. */
export function withTightNegations(formula: Formula): Formula {
  if (formula.kind === 'not' && formula.operand.kind === 'named' && formula.operand.of === 'input') {
    return { ...formula.operand, negative: true };
  }
  return mapChildren(formula, withTightNegations);
}
