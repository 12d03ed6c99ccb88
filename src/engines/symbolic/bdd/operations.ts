import { type Bdd, mix, type Nodes, ONE, ZERO } from './nodes.js';

// Operations with fewer than three operands mark their entries in the cache with these.
const [AND, TWINS, RESTRICT] = [-1, -2, -3];
const MISSING = -1;
const FEWEST_ENTRIES = 1 << 10;
const MOST_ENTRIES = 1 << 22;
const RESULTS_BETWEEN_POLLS = 1 << 14;

/** The recursive operations, with their cache. They never free a node, and recurse no deeper than there are levels. */
export class Operations {
  /** Four words an entry: three operands and the result. No operation asks about ONE first, so zeros match nothing. */
  private cache = new Int32Array(4 * FEWEST_ENTRIES);
  private results = 0;

  constructor(
    private readonly nodes: Nodes,
    private readonly poll: () => void,
  ) {}

  /** Must be called when nodes have been freed. */
  forget(): void {
    this.cache.fill(0);
  }

  and(f: Bdd, g: Bdd): Bdd {
    if (f > g) return this.and(g, f);
    if (f === ONE || f === g) return g;
    if (f === ZERO || f === (g ^ 1)) return ZERO;
    const known = this.recall(f, g, AND);
    if (known !== MISSING) return known;
    const { nodes } = this;
    const fLevel = nodes.level(f);
    const gLevel = nodes.level(g);
    const low = this.and(fLevel <= gLevel ? nodes.low(f) : f, gLevel <= fLevel ? nodes.low(g) : g);
    const high = this.and(fLevel <= gLevel ? nodes.high(f) : f, gLevel <= fLevel ? nodes.high(g) : g);
    return this.remember(f, g, AND, nodes.make(nodes.variable(fLevel <= gLevel ? f : g), low, high));
  }

  or(f: Bdd, g: Bdd): Bdd {
    return this.and(f ^ 1, g ^ 1) ^ 1;
  }

  /** `f and g` with the variables of a cube quantified away, in one pass. */
  andExists(f: Bdd, g: Bdd, variables: Bdd): Bdd {
    if (f < g) return this.andExists(g, f, variables);
    if (g === ZERO || f === (g ^ 1)) return ZERO;
    if (f === ONE) return ONE;
    if (f === g) return this.andExists(f, ONE, variables);
    const { nodes } = this;
    const fLevel = nodes.level(f);
    const gLevel = nodes.level(g);
    const top = Math.min(fLevel, gLevel);
    let cube = variables;
    while (nodes.level(cube) < top) cube = nodes.high(cube);
    if (cube === ONE) return this.and(f, g);
    const known = this.recall(f, g, cube);
    if (known !== MISSING) return known;

    const isQuantified = nodes.level(cube) === top;
    const low = this.andExists(fLevel === top ? nodes.low(f) : f, gLevel === top ? nodes.low(g) : g, cube);
    if (isQuantified && low === ONE) return this.remember(f, g, cube, ONE);
    const high = this.andExists(fLevel === top ? nodes.high(f) : f, gLevel === top ? nodes.high(g) : g, cube);
    return this.remember(f, g, cube, isQuantified ? this.or(low, high) : nodes.make(nodes.order[top]!, low, high));
  }

  /** Replaces the variables of a cube by their twins, or its twins by their variables. `f` must not read both. */
  toTwins(f: Bdd, variables: Bdd): Bdd {
    if (f <= ZERO) return f;
    const { nodes } = this;
    const top = nodes.level(f);
    let cube = variables;
    while (nodes.level(cube) < top) cube = nodes.high(cube);
    if (cube === ONE) return f;
    const known = this.recall(f, cube, TWINS);
    if (known !== MISSING) return known;
    const variable = nodes.variable(f) ^ (nodes.level(cube) === top ? 1 : 0);
    const low = this.toTwins(nodes.low(f), cube);
    return this.remember(f, cube, TWINS, nodes.make(variable, low, this.toTwins(nodes.high(f), cube)));
  }

  /** A function that agrees with `f` on a care set, and is usually smaller (Coudert and Madre 1990). */
  restrict(f: Bdd, care: Bdd): Bdd {
    if (f <= ZERO || care <= ZERO) return f;
    if (f >> 1 === care >> 1) return f === care ? ONE : ZERO;
    const known = this.recall(f, care, RESTRICT);
    if (known !== MISSING) return known;
    const { nodes } = this;
    const depth = nodes.level(care) - nodes.level(f);
    const lowCare = depth > 0 ? care : nodes.low(care);
    const highCare = depth > 0 ? care : nodes.high(care);
    let result: Bdd;
    if (depth < 0) result = this.restrict(f, this.or(lowCare, highCare));
    else if (lowCare === ZERO) result = this.restrict(nodes.high(f), highCare);
    else if (highCare === ZERO) result = this.restrict(nodes.low(f), lowCare);
    else {
      const low = this.restrict(nodes.low(f), lowCare);
      result = nodes.make(nodes.variable(f), low, this.restrict(nodes.high(f), highCare));
    }
    return this.remember(f, care, RESTRICT, result);
  }

  /** Replaces variables by others, in any order. */
  rename(whole: Bdd, renaming: ReadonlyMap<number, number>): Bdd {
    const { nodes } = this;
    const known = new Map([ONE, ZERO].map((constant) => [constant, constant]));
    const visit = (f: Bdd): Bdd => {
      let result = known.get(f);
      if (result === undefined) {
        const test = nodes.make(renaming.get(nodes.variable(f)) ?? nodes.variable(f), ZERO, ONE);
        result = this.or(this.and(test, visit(nodes.high(f))), this.and(test ^ 1, visit(nodes.low(f))));
        known.set(f, result);
      }
      return result;
    };
    return visit(whole);
  }

  private recall(a: number, b: number, c: number): Bdd {
    const { cache } = this;
    const at = (mix(a, b, c) << 2) & (cache.length - 1);
    return cache[at] === a && cache[at + 1] === b && cache[at + 2] === c ? cache[at + 3]! : MISSING;
  }

  private remember(a: number, b: number, c: number, result: Bdd): Bdd {
    if (++this.results === RESULTS_BETWEEN_POLLS) this.pause();
    const { cache } = this;
    const at = (mix(a, b, c) << 2) & (cache.length - 1);
    cache[at] = a;
    cache[at + 1] = b;
    cache[at + 2] = c;
    cache[at + 3] = result;
    return result;
  }

  private pause(): void {
    this.results = 0;
    this.poll();
    const words = Math.min(4 * MOST_ENTRIES, Math.max(this.nodes.words.length, 1 << 18));
    if (words > this.cache.length) this.cache = new Int32Array(words);
  }
}
