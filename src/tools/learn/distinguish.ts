// Hennessy and Milner's argument as a program (Cleaveland 1990): nodes that are not bisimilar differ on a formula.
import { cached } from '../../automaton/lazy.js';
import type { Budget } from '../../explore/budget.js';
import { evaluator, hasBit } from './algebra.js';
import { Bisimulation } from './bisimulation.js';
import { GraphAlgebra } from './graph-algebra.js';
import { AND, type Logic, NEXT, NOT, OR, operatorsOf } from './operators.js';
import type { SampleGraph } from './structure.js';
import { type Candidate, compose, joined } from './term.js';

/** The parser refuses formulas that are nested much deeper than this. */
const MOST_STEPS_AHEAD = 200;

/** A formula that is true at the first node and false at the second, if one can be built. */
export type Distinguish = (yes: number, no: number) => Candidate | undefined;

export function distinguisher(fair: SampleGraph, logic: Logic, budget: Budget): Distinguish {
  // One step ahead, fairness makes no difference.
  const structure = { ...fair, met: [] };
  const { graph, atoms } = structure;
  const classes = new Bisimulation(structure, budget);
  const evaluate = evaluator(new GraphAlgebra({ ...structure, good: [], bad: [] }));
  const [every, some] = logic === 'ltl' ? [NEXT, NEXT] : operatorsOf('ctl', ['AX', 'EX']);
  const known = new Map<string, Candidate | undefined>();

  function firstDifference(a: number, b: number): number | undefined {
    for (let round = 0; round <= MOST_STEPS_AHEAD; round++) {
      if (classes.classAfter(a, round) !== classes.classAfter(b, round)) return round;
    }
    return undefined;
  }

  /** Terms with this value at `one`, among which each of the others has the opposite value. */
  function against(one: number, others: readonly number[], value: boolean): Candidate[] {
    const terms: Candidate[] = [];
    for (const other of others) {
      if (terms.some((term) => hasBit(evaluate(term), other) !== value)) continue;
      terms.push(value ? distinguish(one, other)! : distinguish(other, one)!);
    }
    return terms;
  }

  function build(yes: number, no: number): Candidate | undefined {
    const round = firstDifference(yes, no);
    if (round === undefined) return undefined;
    if (round === 0) {
      const atom = atoms.findIndex((set) => set[yes]! > set[no]!);
      const absent = atoms.findIndex((set) => set[yes]! < set[no]!);
      return atom >= 0 ? atom : compose(NOT, absent);
    }
    const unmatched = (nodes: number[], others: number[]) => {
      const matched = new Set(others.map((node) => classes.classAfter(node, round - 1)));
      return nodes.find((node) => !matched.has(classes.classAfter(node, round - 1)));
    };
    const [afterYes, afterNo] = [graph.successors(yes), graph.successors(no)];
    const extra = unmatched(afterYes, afterNo);
    if (extra !== undefined) return compose(some!, joined(AND, against(extra, afterNo, true)));
    return compose(every!, joined(OR, against(unmatched(afterNo, afterYes)!, afterYes, false)));
  }

  const distinguish: Distinguish = (yes, no) => cached(known, `${yes} ${no}`, () => build(yes, no));
  return distinguish;
}
