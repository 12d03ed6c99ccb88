/** A Boolean function: twice the index of a node, plus one if it is that node's complement. */
export type Bdd = number;

export const ONE: Bdd = 0;
export const ZERO: Bdd = 1;

export const complement = (f: Bdd): Bdd => f ^ 1;

/** Thrown when a new node is needed and the limit allows none. */
export class TableFull extends Error {}

const FREE = -1;
const BELOW_ALL = 1 << 30;
const FIRST_CAPACITY = 1 << 10;

export function mix(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

/**
 * The nodes of reduced ordered BDDs with complement edges (Brace, Rudell and Bryant 1990), each stored once.
 * A high edge is never a complement. Node 0 is the constant, and has variable 0.
 */
export class Nodes {
  /** Four words a node: variable, low, high, and the next node of its bucket or of the free list. */
  words = new Int32Array(4 * FIRST_CAPACITY);
  /** The nodes in use, whether or not anything still needs them. */
  count = 1;
  /** No node from this one on has ever been used. */
  end = 1;
  readonly levels: number[] = [BELOW_ALL, BELOW_ALL];
  /** The variables from the top down. */
  readonly order: number[] = [];
  private buckets = new Int32Array(FIRST_CAPACITY);
  private firstFree = 0;

  constructor(public limit: number) {}

  /** Adds a variable, and just below it its twin, whose number is one more. Twins stay together. */
  addPair(onTop: boolean): number {
    const variable = this.levels.length;
    this.levels.push(this.order.length, this.order.length + 1);
    this.order.splice(onTop ? 0 : this.order.length, 0, variable, variable + 1);
    if (onTop) for (const [level, each] of this.order.entries()) this.levels[each] = level;
    return variable;
  }

  variable(f: Bdd): number {
    return this.words[(f >> 1) << 2]!;
  }

  level(f: Bdd): number {
    return this.levels[this.variable(f)]!;
  }

  low(f: Bdd): Bdd {
    return this.words[((f >> 1) << 2) + 1]! ^ (f & 1);
  }

  high(f: Bdd): Bdd {
    return this.words[((f >> 1) << 2) + 2]! ^ (f & 1);
  }

  make(variable: number, low: Bdd, high: Bdd): Bdd {
    if (low === high) return low;
    const sign = high & 1;
    const [plainLow, plainHigh] = [low ^ sign, high ^ sign];
    const { words, buckets } = this;
    let node = buckets[mix(variable, plainLow, plainHigh) & (buckets.length - 1)]!;
    for (; node !== 0; node = words[4 * node + 3]!) {
      if (words[4 * node + 1] === plainLow && words[4 * node + 2] === plainHigh && words[4 * node] === variable)
        return (node << 1) | sign;
    }
    node = this.allocate();
    this.link(node, variable, plainLow, plainHigh);
    return (node << 1) | sign;
  }

  isUsed(node: number): boolean {
    return this.words[4 * node] !== FREE;
  }

  /** Gives a node new contents in place, so that whatever points to it still does. */
  rewrite(node: number, variable: number, low: Bdd, high: Bdd): void {
    this.unlink(node);
    this.link(node, variable, low, high);
  }

  remove(node: number): void {
    this.unlink(node);
    this.free(node);
    this.count--;
  }

  /** Frees every node that none of the roots leads to. */
  collect(roots: Iterable<Iterable<Bdd>>): void {
    const isLive = new Uint8Array(this.end);
    const mark = (f: Bdd): void => {
      if (isLive[f >> 1]) return;
      isLive[f >> 1] = 1;
      mark(this.low(f));
      mark(this.high(f));
    };
    isLive[0] = 1;
    for (const some of roots) for (const root of some) mark(root);
    this.firstFree = 0;
    this.count = this.end;
    for (let node = this.end - 1; node > 0; node--) {
      if (isLive[node]) continue;
      this.free(node);
      this.count--;
    }
    this.rehash();
  }

  private free(node: number): void {
    this.words[4 * node] = FREE;
    this.words[4 * node + 3] = this.firstFree;
    this.firstFree = node;
  }

  private allocate(): number {
    if (this.count >= this.limit) throw new TableFull();
    this.count++;
    const node = this.firstFree;
    if (node !== 0) {
      this.firstFree = this.words[4 * node + 3]!;
      return node;
    }
    if (this.end === this.buckets.length) {
      const larger = new Int32Array(2 * this.words.length);
      larger.set(this.words);
      this.words = larger;
      this.buckets = new Int32Array(2 * this.buckets.length);
      this.rehash();
    }
    return this.end++;
  }

  private rehash(): void {
    const { words } = this;
    this.buckets.fill(0);
    for (let node = 1; node < this.end; node++) {
      if (this.isUsed(node)) this.link(node, words[4 * node]!, words[4 * node + 1]!, words[4 * node + 2]!);
    }
  }

  private link(node: number, variable: number, low: Bdd, high: Bdd): void {
    const { words, buckets } = this;
    const bucket = mix(variable, low, high) & (buckets.length - 1);
    words[4 * node] = variable;
    words[4 * node + 1] = low;
    words[4 * node + 2] = high;
    words[4 * node + 3] = buckets[bucket]!;
    buckets[bucket] = node;
  }

  private unlink(node: number): void {
    const { words, buckets } = this;
    const bucket = mix(words[4 * node]!, words[4 * node + 1]!, words[4 * node + 2]!) & (buckets.length - 1);
    let before = buckets[bucket]!;
    if (before === node) buckets[bucket] = words[4 * node + 3]!;
    else {
      while (words[4 * before + 3] !== node) before = words[4 * before + 3]!;
      words[4 * before + 3] = words[4 * node + 3]!;
    }
  }
}
