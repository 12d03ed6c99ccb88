import type { GraphRun } from '../check/arena.js';
import { DisjointRuns } from '../check/graded/disjoint.js';
import { Packer } from '../check/graded/packing.js';
import { type Disjointness, listedTransitions, stepNumbers } from '../check/graded/sharing.js';
import type { BuchiProduct } from '../check/ltl/product.js';
import type { Kripke } from '../convert/kripke.js';
import type { Budget } from '../explore/budget.js';
import { distinctRuns, projected, type RunSelection } from './distinct.js';

function sharingNoStep(
  kripke: Kripke,
  product: BuchiProduct,
  { roots, most }: RunSelection,
  budget: Budget,
): GraphRun[] {
  const { graph, ends } = product;
  const steps = stepNumbers(kripke);
  const stepOf = new Int32Array(graph.targets.length);
  const usable = new Uint8Array(graph.targets.length);
  for (let pair = 0; pair < graph.size; pair++) {
    for (let edge = graph.offsets[pair]!; edge < graph.offsets[pair + 1]! && !ends[pair]; edge++) {
      usable[edge] = 1;
      stepOf[edge] = steps[product.baseEdge(edge, pair)]!;
    }
  }
  const search = new DisjointRuns(
    product,
    (edge) => usable[edge] === 1,
    (edge) => stepOf[edge]!,
    budget,
  );
  const empty = roots.filter((root) => ends[root]).map((start): GraphRun => ({ start, edges: [], loop: null }));
  return [...empty, ...search.find(roots, most - empty.length)].map((run) => projected(product, run));
}

function sharingNoListed(
  kripke: Kripke,
  product: BuchiProduct,
  ids: ReadonlySet<string>,
  choice: RunSelection,
  budget: Budget,
): GraphRun[] {
  const listed = listedTransitions(kripke, ids);
  const usesOf = ({ edges }: GraphRun) => edges.flatMap(listed.on);
  const avoiding = (isBanned: (transition: number) => boolean) =>
    distinctRuns(product, { ...choice, usable: (edge) => !listed.on(edge).some(isBanned) });
  // If none of the first runs fires a listed transition, there are enough without.
  const firstThatFiresOne = (banned: ReadonlySet<number>) => {
    for (const run of avoiding((transition) => banned.has(transition))) if (usesOf(run).length > 0) return run;
    return undefined;
  };
  const firing = new Packer(usesOf, budget).pack(firstThatFiresOne, Math.min(choice.most, listed.count));
  return [...avoiding(() => true), ...firing];
}

/** Runs that the product accepts, of which no two share what they must not. There are `most` or more, if there can be. */
export function disjointRuns(
  kripke: Kripke,
  product: BuchiProduct,
  disjoint: Disjointness,
  choice: RunSelection,
  budget: Budget,
): GraphRun[] {
  if (disjoint === 'steps') return sharingNoStep(kripke, product, choice, budget);
  return sharingNoListed(kripke, product, disjoint, choice, budget);
}
