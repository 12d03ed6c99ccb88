import type { Budget } from '../../explore/budget.js';
import { isEmpty, isFull, type StateSet } from '../../explore/state-set.js';
import { isQuantified } from '../../logic/classify.js';
import { FALSE, type Formula, subformulas, TRUE } from '../../logic/formula.js';
import { Bank } from '../learn/bank.js';
import { cover } from '../learn/cover.js';
import { GraphAlgebra } from '../learn/graph-algebra.js';
import { type FormulaOperator, operatorsOf } from '../learn/operators.js';
import type { SampleGraph } from '../learn/structure.js';
import { toFormula } from '../learn/term.js';

export const CONNECTIVES = operatorsOf('ctl', ['!', '&', '|']);
export const WITH_TIME = operatorsOf('ctl').filter(({ kind }) => kind !== 'implies');

/** A short formula that is true at exactly these nodes, which must not split a class of bisimilar ones. */
export function shortFormula(
  structure: SampleGraph,
  atoms: readonly Formula[],
  target: StateSet,
  operators: readonly FormulaOperator[],
  budget: Budget,
): Formula | undefined {
  if (isEmpty(target) || isFull(target)) return isEmpty(target) ? FALSE : TRUE;
  const nodes = [...target.keys()];
  const algebra = new GraphAlgebra({
    ...structure,
    good: nodes.filter((node) => target[node]),
    bad: nodes.filter((node) => !target[node]).map((node) => [node]),
  });
  const atomLengths = atoms.map((atom) => subformulas(atom).filter((part) => !isQuantified(part)).length);
  const bank = new Bank(algebra, operators, budget, { atomLengths });
  const term = bank.answer ?? cover(algebra, bank.entries, 'ctl', budget);
  return term === undefined ? undefined : toFormula(term, atoms);
}
