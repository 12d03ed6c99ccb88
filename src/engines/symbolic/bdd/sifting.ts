import type { Bdd, Nodes } from './nodes.js';

/** A pair stops moving in one direction once the table has grown by this much. */
const MOST_GROWTH = 1.2;
/** Sifting may handle this many nodes for each that there is, and this many more for each that it saves. */
const WORK_PER_NODE = 20;
const WORK_PER_SAVED_NODE = 500;
const LEAST_WORK = 2_000_000;

class Sifter {
  private references: Int32Array;
  private readonly byVariable: number[][];
  private work = 0;

  constructor(
    private readonly nodes: Nodes,
    roots: Iterable<Iterable<Bdd>>,
  ) {
    this.references = new Int32Array(nodes.words.length / 4);
    this.byVariable = nodes.levels.map(() => []);
    for (const some of roots) for (const root of some) this.references[root >> 1]!++;
    for (let node = 1; node < nodes.end; node++) if (nodes.isUsed(node)) this.register(node);
  }

  run(poll: () => void): void {
    const { nodes } = this;
    const before = nodes.count;
    const widthOf = (variable: number) => this.byVariable[variable]!.length + this.byVariable[variable + 1]!.length;
    const pairs = nodes.order.filter((variable) => variable % 2 === 0 && widthOf(variable) > 0);
    for (const variable of pairs.sort((a, b) => widthOf(b) - widthOf(a))) {
      if (this.work > Math.max(LEAST_WORK, WORK_PER_NODE * before) + WORK_PER_SAVED_NODE * (before - nodes.count))
        return;
      this.sift(variable, poll);
    }
  }

  private sift(variable: number, poll: () => void): void {
    const { nodes } = this;
    const level = () => nodes.levels[variable]!;
    const start = level();
    const bottom = nodes.order.length - 2;
    let best = { level: start, count: nodes.count };
    const moveTowards = (goal: number) => {
      poll();
      const upper = goal > level() ? level() : level() - 2;
      for (const offset of [1, 2, 0, 1]) this.swap(upper + offset);
    };
    for (const end of start > bottom / 2 ? [bottom, 0] : [0, bottom]) {
      while (level() !== start) moveTowards(start);
      while (level() !== end && nodes.count <= best.count * MOST_GROWTH) {
        moveTowards(end);
        if (nodes.count < best.count) best = { level: level(), count: nodes.count };
      }
    }
    while (level() !== best.level) moveTowards(best.level);
  }

  /** Exchanges a level with the next. Every node that stays keeps its function. */
  private swap(level: number): void {
    const { nodes, byVariable } = this;
    const [upper, lower] = [nodes.order[level]!, nodes.order[level + 1]!];
    const candidates = byVariable[upper]!;
    byVariable[upper] = [];
    this.work += candidates.length + byVariable[lower]!.length;
    const lowOf = (f: Bdd) => (nodes.variable(f) === lower ? nodes.low(f) : f);
    const highOf = (f: Bdd) => (nodes.variable(f) === lower ? nodes.high(f) : f);
    for (const node of candidates) {
      const low = nodes.low(node << 1);
      const high = nodes.high(node << 1);
      if (nodes.variable(low) !== lower && nodes.variable(high) !== lower) {
        byVariable[upper].push(node);
        continue;
      }
      const newLow = this.make(upper, lowOf(low), lowOf(high));
      const newHigh = this.make(upper, highOf(low), highOf(high));
      this.referToChildren(node, -1);
      nodes.rewrite(node, lower, newLow, newHigh);
      this.register(node);
    }
    // Only nodes of the lower level can have lost their last parent: the new nodes hold on to their children.
    byVariable[lower] = byVariable[lower]!.filter((node) => {
      if (this.references[node]! > 0) return true;
      this.referToChildren(node, -1);
      nodes.remove(node);
      return false;
    });
    [nodes.order[level], nodes.order[level + 1]] = [lower, upper];
    [nodes.levels[lower], nodes.levels[upper]] = [level, level + 1];
  }

  private make(variable: number, low: Bdd, high: Bdd): Bdd {
    const { nodes } = this;
    const before = nodes.count;
    const f = nodes.make(variable, low, high);
    if (nodes.end > this.references.length) {
      const larger = new Int32Array(nodes.words.length / 4);
      larger.set(this.references);
      this.references = larger;
    }
    if (nodes.count > before) this.register(f >> 1);
    return f;
  }

  private register(node: number): void {
    this.byVariable[this.nodes.variable(node << 1)]!.push(node);
    this.referToChildren(node, 1);
  }

  private referToChildren(node: number, change: number): void {
    this.references[this.nodes.low(node << 1) >> 1]! += change;
    this.references[this.nodes.high(node << 1) >> 1]! += change;
  }
}

/** Moves each pair of twins to where the table is smallest (Rudell 1993). Garbage must have been collected. */
export function sift(nodes: Nodes, roots: Iterable<Iterable<Bdd>>, poll: () => void): void {
  const { limit } = nodes;
  // An exchange cannot be left half done.
  nodes.limit = Number.POSITIVE_INFINITY;
  try {
    new Sifter(nodes, roots).run(poll);
  } finally {
    nodes.limit = limit;
  }
}
