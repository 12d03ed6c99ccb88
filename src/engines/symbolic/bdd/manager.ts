import type { Algebra } from '../../../automaton/condition.js';
import { IntList } from '../../../automaton/int-list.js';
import { type Budget, formatCount } from '../../../explore/budget.js';
import { keepWithin, Stopped } from '../../../explore/stopped.js';
import { type Bdd, complement, Nodes, ONE, TableFull, ZERO } from './nodes.js';
import { Operations } from './operations.js';
import { sift } from './sifting.js';

export interface BddLimits {
  maxNodes: number;
  /** Garbage is not collected below this many nodes. */
  collectFrom: number;
  /** Variables are not sifted below this many live nodes. */
  siftFrom: number;
}

/** Sixteen million nodes take about 400 MB with their tables. */
export const DEFAULT_BDD_LIMITS: BddLimits = { maxNodes: 16_000_000, collectFrom: 1 << 18, siftFrom: 1 << 16 };

/** Holds one function at a time, for as long as its manager lasts. */
export interface Cell {
  value: Bdd;
}

const PATIENCE = 32;

/**
 * Builds BDDs and frees those that are no longer needed. A result stays valid until the end of the `scope` or `session`
 * that it was made in; `keep` makes it last longer. Any operation may collect garbage and change the variable order.
 */
export class Manager implements Algebra<Bdd> {
  readonly nodes: Nodes;
  private readonly operations: Operations;
  private readonly held = new IntList();
  private readonly kept: Set<Bdd>[] = [new Set()];
  private readonly cells: Cell[] = [];
  private collectAt: number;
  private siftAt: number;

  constructor(
    private readonly budget: Budget,
    private readonly limits: BddLimits = DEFAULT_BDD_LIMITS,
  ) {
    this.nodes = new Nodes(limits.maxNodes);
    this.operations = new Operations(this.nodes, this.poll);
    this.collectAt = limits.collectFrom;
    this.siftAt = limits.siftFrom;
  }

  readonly poll = (): void => keepWithin(this.budget, () => `${formatCount(this.nodes.count)} BDD nodes`);

  /** Lets go of everything that `work` makes but its result. */
  scope(work: () => Bdd): Bdd {
    const result = this.briefly(work);
    this.held.push(result);
    return result;
  }

  /** Lets go of everything that `work` makes. */
  briefly<T>(work: () => T): T {
    const { length } = this.held;
    try {
      return work();
    } finally {
      this.held.length = length;
    }
  }

  /** Lets go of everything that `work` makes, even of what its keepers keep. */
  session<T>(work: () => T): T {
    this.kept.push(new Set());
    try {
      return this.briefly(work);
    } finally {
      this.kept.pop();
    }
  }

  /** A way to make functions last as long as the present session, whenever they are made. */
  keeper(): (make: () => Bdd) => Bdd {
    const kept = this.kept.at(-1)!;
    return (make) => {
      const result = this.briefly(make);
      kept.add(result);
      return result;
    };
  }

  cell(value: Bdd): Cell {
    this.cells.push({ value });
    return this.cells.at(-1)!;
  }

  /** Applies `change` for each item in turn, and holds on to the latest result alone. */
  fold<T>(items: Iterable<T>, first: Bdd, change: (soFar: Bdd, item: T) => Bdd): Bdd {
    const at = this.held.length;
    this.held.push(first);
    for (const item of items) {
      const next = this.briefly(() => change(this.held.items[at]!, item));
      this.held.items[at] = next;
    }
    return this.held.items[at]!;
  }

  /** Applies `change` until it changes nothing. */
  fixpoint(first: Bdd, change: (soFar: Bdd, round: number) => Bdd): Bdd {
    let isStable = false;
    function* rounds() {
      for (let round = 0; !isStable; round++) yield round;
    }
    return this.fold(rounds(), first, (soFar, round) => {
      this.poll();
      const next = change(soFar, round);
      isStable = next === soFar;
      return next;
    });
  }

  /** For work that holds many small functions, which no order would help: sifting waits for far more nodes. */
  withLittleSifting<T>(work: () => T): T {
    const { siftAt } = this;
    this.siftAt = Math.max(siftAt, PATIENCE * this.limits.siftFrom);
    try {
      return work();
    } finally {
      this.siftAt = Math.max(siftAt, Math.min(this.siftAt, 2 * this.nodes.count));
    }
  }

  /** True where each of the variables has the value that `isSet` gives it. */
  cube(variables: readonly number[], isSet: (variable: number, index: number) => boolean = () => true): Bdd {
    const { nodes } = this;
    return this.run(() =>
      [...variables.keys()]
        .sort((a, b) => nodes.levels[variables[b]!]! - nodes.levels[variables[a]!]!)
        .reduce((rest, index) => {
          const variable = variables[index]!;
          return isSet(variable, index) ? nodes.make(variable, ZERO, rest) : nodes.make(variable, rest, ZERO);
        }, ONE),
    );
  }

  readonly not = complement;

  and(f: Bdd, g: Bdd): Bdd {
    return this.run(() => this.operations.and(f, g));
  }

  or(f: Bdd, g: Bdd): Bdd {
    return this.run(() => this.operations.or(f, g));
  }

  without(f: Bdd, g: Bdd): Bdd {
    return this.and(f, complement(g));
  }

  meets(f: Bdd, g: Bdd): boolean {
    return this.briefly(() => this.and(f, g)) !== ZERO;
  }

  /** In halves, so that a long list does not rebuild a large result once for each of its parts. */
  all(parts: readonly Bdd[]): Bdd {
    if (parts.length < 2) return parts[0] ?? ONE;
    const half = parts.length >> 1;
    return this.scope(() => this.and(this.all(parts.slice(0, half)), this.all(parts.slice(half))));
  }

  any(parts: readonly Bdd[]): Bdd {
    return complement(this.all(parts.map(complement)));
  }

  andExists(f: Bdd, g: Bdd, cube: Bdd): Bdd {
    return this.run(() => this.operations.andExists(f, g, cube));
  }

  exists(f: Bdd, cube: Bdd): Bdd {
    return this.andExists(f, ONE, cube);
  }

  toTwins(f: Bdd, cube: Bdd): Bdd {
    return this.run(() => this.operations.toTwins(f, cube));
  }

  restrict(f: Bdd, care: Bdd): Bdd {
    return this.run(() => this.operations.restrict(f, care));
  }

  rename(f: Bdd, renaming: ReadonlyMap<number, number>): Bdd {
    return this.run(() => this.operations.rename(f, renaming));
  }

  private run(operation: () => Bdd, isLastTry = false): Bdd {
    if (isLastTry || this.nodes.count >= this.collectAt) this.tidy(isLastTry);
    try {
      const result = operation();
      this.held.push(result);
      return result;
    } catch (error) {
      if (!(error instanceof TableFull)) throw error;
      if (!isLastTry) return this.run(operation, true);
      throw new Stopped(`the limit of ${formatCount(this.limits.maxNodes)} BDD nodes was reached`);
    }
  }

  private tidy(isFull: boolean): void {
    const { nodes, limits } = this;
    const roots = [this.held.view(), this.cells.map(({ value }) => value), ...this.kept];
    nodes.collect(roots);
    this.operations.forget();
    if (nodes.count >= (isFull ? Math.max(limits.siftFrom, limits.maxNodes / 2) : this.siftAt)) {
      const before = nodes.count;
      sift(nodes, roots, this.poll);
      // Where sifting gained little, it is unlikely to gain more soon.
      this.siftAt = Math.max(limits.siftFrom, nodes.count * (nodes.count > 0.8 * before ? 4 : 2));
    }
    this.collectAt = limits.collectFrom && Math.max(limits.collectFrom, 2 * nodes.count);
  }
}
