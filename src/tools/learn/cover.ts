// A quick answer that need not be the smallest: a greedy disjunction of conjunctions of short formulas, or its dual.
import { once } from '../../automaton/lazy.js';
import type { Budget } from '../../explore/budget.js';
import { keepWithin } from '../../explore/stopped.js';
import { type Bits, evaluator, hasBit, type NodeAlgebra, setBit } from './algebra.js';
import type { BankEntry } from './bank.js';
import { type Distinguish, distinguisher } from './distinguish.js';
import { AND, type Logic, OR } from './operators.js';
import { type Candidate, joined, lengthOf } from './term.js';

const LONGEST = 5000;
/** Each choice reads this many words of the candidates at most. */
const WORDS_PER_CHOICE = 400_000;

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The dual cover sees every value negated, takes the bad nodes for its targets, and swaps `&` with `|`. */
class BooleanCover {
  private readonly flip: number;
  private readonly candidates: BankEntry[];
  private length = 0;

  constructor(
    private readonly algebra: NodeAlgebra,
    entries: readonly BankEntry[],
    private readonly isDual: boolean,
    private readonly distinguish: Distinguish,
    private readonly budget: Budget,
  ) {
    this.flip = isDual ? -1 : 0;
    this.candidates = entries.slice(0, Math.max(2 * algebra.atoms.length, WORDS_PER_CHOICE / algebra.words));
  }

  build(targets: readonly number[], threats: readonly number[], longest: number): Candidate | undefined {
    const cubes: BankEntry[][] = [];
    for (let left = targets; left.length > 0; left = left.filter((node) => !this.admits(cubes.at(-1)!, node))) {
      const cube = this.cubeFor(left, threats);
      if (!cube) return undefined;
      cubes.push(cube);
      this.length += cube.reduce((sum, { length }) => sum + length + 1, 0);
      if (this.length > longest) return undefined;
    }
    const needed = withoutSpare(cubes, (rest) => targets.every((node) => rest.some((cube) => this.admits(cube, node))));
    const [inner, outer] = this.isDual ? [OR, AND] : [AND, OR];
    const termsOf = (cube: BankEntry[]) => cube.toSorted((a, b) => a.length - b.length).map(({ term }) => term);
    return joined(
      outer,
      needed.map((cube) => joined(inner, termsOf(cube))),
    );
  }

  private admits(cube: readonly BankEntry[], node: number): boolean {
    return cube.every(({ value }) => hasBit(value, this.algebra.bitOf(node)) !== this.isDual);
  }

  /** A conjunction that admits the first target, as many of the others as it can, and no threat. */
  private cubeFor(targets: readonly number[], allThreats: readonly number[]): BankEntry[] | undefined {
    const cube: BankEntry[] = [];
    for (let [kept, threats] = [targets, allThreats]; threats.length > 0; ) {
      keepWithin(this.budget, () => 'putting a formula together');
      const entry = this.best(kept, threats) ?? this.made(kept[0]!, threats[0]!);
      if (!entry) return undefined;
      cube.push(entry);
      kept = kept.filter((node) => this.admits([entry], node));
      threats = threats.filter((node) => this.admits([entry], node));
    }
    return withoutSpare(cube, (rest) => !allThreats.some((node) => this.admits(rest, node)));
  }

  private best(kept: readonly number[], threats: readonly number[]): BankEntry | undefined {
    const [keep, exclude] = [this.maskOf(kept), this.maskOf(threats)];
    let [best, bestScore]: [BankEntry | undefined, number] = [undefined, 0];
    for (const entry of this.candidates) {
      if (!this.admits([entry], kept[0]!)) continue;
      let [keeps, excludes] = [0, 0];
      for (let word = 0; word < keep.length; word++) {
        const value = entry.value[word]! ^ this.flip;
        keeps += countBits(value & keep[word]!);
        excludes += countBits(~value & exclude[word]!);
      }
      const score = (keeps * excludes) / Math.sqrt(entry.length + 1);
      if (score > bestScore) [best, bestScore] = [entry, score];
    }
    return best;
  }

  private made(target: number, threat: number): BankEntry | undefined {
    const term = this.isDual ? this.distinguish(threat, target) : this.distinguish(target, threat);
    if (term === undefined) return undefined;
    const entry = { term, value: evaluator(this.algebra)(term), length: lengthOf(term) };
    this.candidates.push(entry);
    return entry;
  }

  private maskOf(nodes: readonly number[]): Bits {
    const mask = new Int32Array(this.algebra.words);
    for (const node of nodes) setBit(mask, this.algebra.bitOf(node));
    return mask;
  }
}

function withoutSpare<T>(items: readonly T[], suffices: (rest: T[]) => boolean): T[] {
  let kept = [...items];
  for (const item of items) {
    const rest = kept.filter((other) => other !== item);
    if (suffices(rest)) kept = rest;
  }
  return kept;
}

/** Some formula that separates, built from the entries and from `!`, `&`, `|` and X where they do not suffice. */
export function cover(
  algebra: NodeAlgebra,
  entries: readonly BankEntry[],
  logic: Logic,
  budget: Budget,
): Candidate | undefined {
  const { arena } = algebra;
  const distinguishing = once(() => distinguisher(arena, logic, budget));
  const distinguish: Distinguish = (yes, no) => distinguishing()(yes, no);
  const good = new Set(arena.good);
  const bad = arena.bad.map((group) => group.find((node) => !good.has(node))!);
  const plain = new BooleanCover(algebra, entries, false, distinguish, budget).build(arena.good, bad, LONGEST);
  const toBeat = plain === undefined ? LONGEST : lengthOf(plain);
  const dual = new BooleanCover(algebra, entries, true, distinguish, budget).build(bad, arena.good, 2 * toBeat);
  return dual !== undefined && lengthOf(dual) < toBeat ? dual : plain;
}
