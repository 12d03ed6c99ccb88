import type { Run } from '../check/arena.js';
import { DisjointRuns } from '../check/graded/disjoint.js';
import { Packer } from '../check/graded/packing.js';
import { type Disjointness, listedTransitions, stepNumbers } from '../check/graded/sharing.js';
import type { Product } from '../check/ltl/product.js';
import type { Kripke } from '../convert/kripke.js';
import type { Budget } from '../explore/budget.js';
import { type Choice, distinctRuns, projected } from './distinct.js';

function sharingNoStep(kripke: Kripke, product: Product, { roots, most }: Choice, budget: Budget): Run[] {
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
  const empty = roots.filter((root) => ends[root]).map((start): Run => ({ start, edges: [], loop: null }));
  return [...empty, ...search.find(roots, most - empty.length)].map((run) => projected(product, run));
}

function sharingNoListed(
  kripke: Kripke,
  product: Product,
  ids: ReadonlySet<string>,
  choice: Choice,
  budget: Budget,
): Run[] {
  const listed = listedTransitions(kripke, ids);
  const usesOf = ({ edges }: Run) => edges.flatMap(listed.on);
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
  product: Product,
  disjoint: Disjointness,
  choice: Choice,
  budget: Budget,
): Run[] {
  if (disjoint === 'steps') return sharingNoStep(kripke, product, choice, budget);
  return sharingNoListed(kripke, product, disjoint, choice, budget);
}
