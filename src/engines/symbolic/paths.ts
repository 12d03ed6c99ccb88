import type { StrongPair } from '../../check/ltl/strong-fairness.js';
import { type BitAssignment, isTrueOf, pick } from './bdd/inspect.js';
import { type Bdd, complement, ZERO } from './bdd/nodes.js';
import type { SymbolicGraph } from './graph.js';

/** So many components that hold no fair cycle are passed over one by one, in search of the nearest that does. */
const MOST_NEAR_MISSES = 16;

/** A breadth-first search that keeps its onion rings. It lasts as long as the scope that it is made in. */
export class Rings {
  /** The nodes within 0, 1, 2… steps. */
  private readonly rings: Bdd[];

  constructor(
    private readonly walker: Walker,
    from: Bdd,
    private readonly within: Bdd,
  ) {
    this.rings = [from];
  }

  /** A shortest path to a set, if there is one. */
  pathTo(goal: Bdd): BitAssignment[] | undefined {
    const { rings, walker } = this;
    const { graph } = walker;
    const { bdd } = graph;
    let distance = 0;
    while (!bdd.meets(rings[distance]!, goal)) if (++distance === rings.length && !this.grow()) return undefined;
    const path = [bdd.briefly(() => walker.nodeIn(bdd.and(rings[distance]!, goal)))];
    for (const ring of rings.slice(0, distance).reverse()) {
      path.push(bdd.briefly(() => walker.nodeIn(bdd.and(ring, graph.step('pre', walker.only(path.at(-1)!))))));
    }
    return path.reverse();
  }

  private grow(): boolean {
    const { graph } = this.walker;
    const { bdd } = graph;
    const [inner = ZERO, outer] = [this.rings.at(-2), this.rings.at(-1)!];
    bdd.poll();
    // Nodes that have been expanded already do no harm, so any set between the new ones and all will do.
    const next = bdd.scope(() =>
      bdd.or(outer, bdd.and(this.within, graph.step('post', bdd.restrict(outer, complement(inner))))),
    );
    if (next !== outer) this.rings.push(next);
    return next !== outer;
  }
}

/** Finds single paths in a graph whose nodes are assignments to `bits`. */
export class Walker {
  constructor(
    readonly graph: SymbolicGraph,
    private readonly bits: readonly number[],
  ) {}

  nodeIn(set: Bdd): BitAssignment {
    return pick(this.graph.bdd.nodes, set);
  }

  only(node: BitAssignment): Bdd {
    return this.graph.bdd.cube(this.bits, (bit) => node.has(bit));
  }

  /**
   * A path inside `within`, all of which can be reached from `starts`, that ends by going round a cycle which meets every
   * constraint and pair. Its last node is also the one at `cycleFrom`.
   */
  lasso(
    starts: Bdd,
    within: Bdd,
    constraints: readonly Bdd[],
    pairs: readonly StrongPair<Bdd>[] = [],
  ): { path: BitAssignment[]; cycleFrom: number } | undefined {
    const { graph } = this;
    const { bdd } = graph;
    const rings = new Rings(this, starts, within);
    const towards = (direction: 'pre' | 'post', region: Bdd) => graph.globally(region, constraints, direction, pairs);
    const betweenCycles = (region: Bdd) => {
      const between = towards('post', towards('pre', region));
      // A pair may have taken away the path from a node to its cycle.
      return pairs.length > 0 ? towards('pre', between) : between;
    };
    for (let [region, misses] = [betweenCycles(within), 0]; region !== ZERO; misses++) {
      const prefix = rings.pathTo(region)!;
      const entry = this.only(prefix.at(-1)!);
      const onward = graph.closure('post', bdd.and(region, graph.step('post', entry)), region);
      const component = graph.closure('pre', bdd.and(entry, onward), onward);
      const unsettled = pairs.filter(({ settles }) => bdd.meets(component, complement(settles)));
      const wanted = [...constraints, ...unsettled.map(({ recurs }) => recurs)];
      if (component !== ZERO && wanted.every((constraint) => bdd.meets(component, constraint)))
        return {
          path: [...prefix, ...this.cycle(prefix.at(-1)!, component, wanted)],
          cycleFrom: prefix.length - 1,
        };
      region = betweenCycles(bdd.without(misses < MOST_NEAR_MISSES ? region : onward, bdd.or(entry, component)));
    }
    return undefined;
  }

  /** The nodes after `entry` on a short cycle through it. */
  private cycle(entry: BitAssignment, component: Bdd, constraints: readonly Bdd[]): BitAssignment[] {
    const { graph } = this;
    const { bdd } = graph;
    const walk = (from: BitAssignment, goal: Bdd) =>
      bdd.briefly(
        () => new Rings(this, bdd.and(component, graph.step('post', this.only(from))), component).pathTo(goal)!,
      );
    const meets = (path: readonly BitAssignment[], set: Bdd) => path.some((node) => isTrueOf(bdd.nodes, set, node));
    const home = this.only(entry);
    const shortest = walk(entry, home);
    if (constraints.every((constraint) => meets(shortest, constraint))) return shortest;
    let cycle: BitAssignment[] = [];
    for (const constraint of constraints) {
      if (!meets([entry, ...cycle], constraint)) cycle = cycle.concat(walk(cycle.at(-1) ?? entry, constraint));
    }
    return cycle.concat(walk(cycle.at(-1) ?? entry, home));
  }
}
