import type { GraphRun } from '../check/arena.js';
import type { Labelling } from '../check/labelling.js';
import { BuchiProduct, patternOf } from '../check/ltl/product.js';
import { isCertain, stepAt, WITHIN_STEP } from '../convert/kripke.js';
import { IDLE } from '../explore/state-space.js';
import type { Formula } from '../logic/formula.js';
import { disjointRuns } from './disjoint.js';
import { distinctRuns, type RunSelection } from './distinct.js';

/** The nearest cycle need not be a short one, so in a small product a few more runs are offered. */
const SPARE_LOOPS = 16;
const MOST_EDGES_FOR_SPARES = 100_000;

/**
 * The shortest fair runs from `starts` that satisfy a path formula: `count` of them if there are so many, and some to
 * spare if they loop. Where one is wanted, one that rests on no unknown is preferred.
 */
export function findRuns(labelling: Labelling, path: Formula, starts: readonly number[], count: number): GraphRun[] {
  const { kripke } = labelling;
  const budget = labelling.options.budget.forChecking();
  const prefersCertain = count === 1 && kripke.space.hasDoubts();
  const wantsOneEnd = count === 1 && !prefersCertain && !kripke.moveOfEdge.includes(WITHIN_STEP);
  const product = new BuchiProduct(labelling, patternOf(path, true), {
    side: 'sure',
    roots: starts,
    wantsOneEnd,
    budget,
  });
  const roots = starts.map((_, pair) => pair);
  const isIdle = (edge: number) => stepAt(kripke, edge) === IDLE;
  const { disjoint } = labelling.options;
  if (disjoint && count > 1) return disjointRuns(kripke, product, disjoint, { roots, isIdle, most: count }, budget);
  const most = count + (product.graph.targets.length <= MOST_EDGES_FOR_SPARES ? SPARE_LOOPS : 0);

  const search = (choice: Pick<RunSelection, 'roots' | 'usable'>): GraphRun[] => {
    const runs: GraphRun[] = [];
    for (const run of distinctRuns(product, { ...choice, isIdle, most })) {
      if (runs.push(run) >= count && run.loop === null) break;
      if (runs.length > SPARE_LOOPS && budget.stop()) break;
    }
    return runs;
  };

  const certainStarts = new Set(kripke.starts.filter(({ step }) => !step.doubt).map(({ node }) => node));
  const certain = prefersCertain
    ? search({
        roots: roots.filter((pair) => certainStarts.has(starts[pair]!)),
        usable: (edge) => isCertain(kripke, edge),
      })
    : [];
  return certain.length > 0 ? certain : search({ roots });
}
