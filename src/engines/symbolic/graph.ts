import type { StrongPair } from '../../check/ltl/strong-fairness.js';
import type { Manager } from './bdd/manager.js';
import { type Bdd, ZERO } from './bdd/nodes.js';

/** Some of the edges of a graph whose sets of nodes are BDDs. */
export interface Edges {
  /** The nodes with an edge into a set. */
  pre(set: Bdd): Bdd;
  /** The nodes that edges from a set lead to. */
  post(set: Bdd): Bdd;
}

type Direction = keyof Edges;

/** A graph, with its edges divided in two ways: finely for closures, and coarsely for single steps. */
export class SymbolicGraph {
  constructor(
    readonly bdd: Manager,
    private readonly pieces: readonly Edges[],
    private readonly clusters: () => readonly Edges[],
  ) {}

  /** The graph whose edges are these, each changed in the same way. */
  map(change: (edges: Edges) => Edges): SymbolicGraph {
    return new SymbolicGraph(this.bdd, this.pieces.map(change), () => this.clusters().map(change));
  }

  step(direction: Direction, set: Bdd): Bdd {
    const { bdd } = this;
    return bdd.fold(this.clusters(), ZERO, (found, edges) => bdd.or(found, edges[direction](set)));
  }

  /**
   * `from`, and whatever in `within` can be reached from it (`post`) or can reach it (`pre`). Each piece works on all that
   * the others have found so far. A breadth-first search would have to count steps, which makes its sets far larger.
   */
  closure(direction: Direction, from: Bdd, within: Bdd, seen?: (soFar: Bdd) => void): Bdd {
    const { bdd, pieces } = this;
    const sweeps = [pieces, pieces.toReversed()];
    return bdd.fixpoint(from, (before, round) => {
      seen?.(before);
      return bdd.fold(sweeps[round % 2]!, before, (found, edges) =>
        bdd.or(found, bdd.and(within, edges[direction](found))),
      );
    });
  }

  /**
   * The nodes with a path that stays in `hold` for ever and meets every constraint infinitely often
   * (Emerson and Lei 1986). With `post`, the path comes from the infinite past. With `pairs` it gives a set in which
   * lies every cycle that also meets them, and from all of which such a cycle can be reached (Kesten and others 1998).
   */
  globally(
    hold: Bdd,
    constraints: readonly Bdd[],
    direction: Direction = 'pre',
    pairs: readonly StrongPair<Bdd>[] = [],
  ): Bdd {
    const { bdd } = this;
    const trimmed = (region: Bdd) => bdd.fixpoint(region, (rest) => bdd.and(rest, this.step(direction, rest)));
    const all = [...constraints.map((recurs) => ({ settles: ZERO, recurs })), ...pairs];
    if (all.length === 0) return trimmed(hold);
    const meeting = (rest: Bdd, { settles, recurs }: StrongPair<Bdd>) =>
      bdd.or(bdd.and(rest, settles), this.closure(direction, bdd.and(rest, recurs), rest));
    return bdd.fixpoint(hold, (region) => trimmed(bdd.fold(all, region, meeting)));
  }
}
