import { type Bits, NodeAlgebra, setBit } from './algebra.js';
import type { FormulaOperator } from './operators.js';
import type { Arena, SampleGraph } from './structure.js';

/** The nodes that a run passes. After the last it goes on at index `loop`. */
export interface Lasso {
  nodes: readonly number[];
  loop: number;
}

/** The only run from a node, where no node branches. */
export function lassoFrom({ graph }: SampleGraph, start: number): Lasso {
  const indexOf = new Map<number, number>();
  let node = start;
  for (; !indexOf.has(node); node = graph.targets[graph.offsets[node]!]!) indexOf.set(node, indexOf.size);
  return { nodes: [...indexOf.keys()], loop: indexOf.get(node)! };
}

/**
 * LTL on lassos, 32 at a time. A block of words holds one lasso in each bit and one position in each word,
 * with the lassos' ends lined up, so that X is a shift by one word and U is two passes backwards.
 */
export class LassoAlgebra extends NodeAlgebra {
  readonly words: number;
  readonly cost: number;
  readonly atoms: readonly Bits[];
  protected readonly full: Bits;
  /** The first word of each block, and the end of the last. */
  private readonly blocks = [0];
  private readonly bits = new Map<number, number>();
  private readonly loopStarts: Bits;
  private readonly result: Bits;

  /** The runs from `others` are no samples. They only tell formulas apart that agree on all the samples. */
  constructor(arena: Arena, others: readonly number[] = []) {
    super(arena);
    // The golden ratio shuffles good and bad, so that the first block rules out nearly every wrong formula.
    const lassos = [...new Set([...arena.good, ...arena.bad.flat(), ...others])]
      .map((start, index) => ({ ...lassoFrom(arena, start), rank: (index * 0.618034) % 1 }))
      .sort((a, b) => Math.clz32(b.nodes.length >> 3) - Math.clz32(a.nodes.length >> 3) || a.rank - b.rank);
    for (let first = 0; first < lassos.length; first += 32) {
      const rows = Math.max(...lassos.slice(first, first + 32).map(({ nodes }) => nodes.length));
      this.blocks.push(this.blocks.at(-1)! + rows);
    }
    this.words = this.blocks.at(-1)!;
    this.cost = 10 + 2 * this.blocks[1]!;
    const blank = () => new Int32Array(this.words);
    this.atoms = arena.atoms.map(blank);
    [this.full, this.loopStarts, this.result] = [blank(), blank(), blank()];

    lassos.forEach(({ nodes, loop }, index) => {
      const bitAt = (position: number) =>
        32 * (this.blocks[(index >> 5) + 1]! - nodes.length + position) + (index & 31);
      this.bits.set(nodes[0]!, bitAt(0));
      setBit(this.loopStarts, bitAt(loop));
      nodes.forEach((node, position) => {
        setBit(this.full, bitAt(position));
        for (const [atom, set] of arena.atoms.entries()) if (set[node]) setBit(this.atoms[atom]!, bitAt(position));
      });
    });
  }

  bitOf(start: number): number {
    return this.bits.get(start)!;
  }

  apply(operator: FormulaOperator, a: Bits, b: Bits, into: Bits): void {
    for (let block = 1; block < this.blocks.length; block++) this.applyToBlock(operator, a, b, into, block);
  }

  answers(operator: FormulaOperator, a: Bits, b: Bits): boolean {
    return this.fitsBlocks(operator, a, b, this.blocks.length - 1) && this.separates(this.result);
  }

  readonly sketch = {
    apply: (operator: FormulaOperator, a: Bits, b: Bits, into: Bits) => this.applyToBlock(operator, a, b, into, 1),
    answers: (operator: FormulaOperator, a: Bits, b: Bits) => this.fitsBlocks(operator, a, b, 1),
  };

  private fitsBlocks(operator: FormulaOperator, a: Bits, b: Bits, count: number): boolean {
    const { blocks, result } = this;
    if (this.isRuledOut(operator, a, b, blocks[1]!)) return false;
    const { mustBeTrue, mustBeFalse } = this.demands();
    for (let block = 1; block <= count; block++) {
      this.applyToBlock(operator, a, b, result, block);
      for (let word = blocks[block - 1]!; word < blocks[block]!; word++) {
        if ((mustBeTrue[word]! & ~result[word]!) | (mustBeFalse[word]! & result[word]!)) return false;
      }
    }
    return true;
  }

  private applyToBlock({ connective, until }: FormulaOperator, a: Bits, b: Bits, into: Bits, block: number): void {
    const { full, loopStarts } = this;
    const first = this.blocks[block - 1]!;
    const last = this.blocks[block]! - 1;
    let later = 0;
    if (connective) {
      for (let word = first; word <= last; word++) into[word] = connective.of(a[word]!, b[word]!) & full[word]!;
    } else if (until) {
      // The first pass finds the value at each loop's start, which is what follows the last position.
      let atLoopStart = 0;
      for (let word = last; word >= first; word--) {
        later = until.goal.of(a[word]!, b[word]!) | (until.hold.of(a[word]!, b[word]!) & later);
        atLoopStart |= later & loopStarts[word]!;
      }
      later = atLoopStart;
      for (let word = last; word >= first; word--) {
        later = until.goal.of(a[word]!, b[word]!) | (until.hold.of(a[word]!, b[word]!) & later);
        into[word] = (until.negated ? ~later : later) & full[word]!;
      }
    } else {
      for (let word = first; word <= last; word++) later |= a[word]! & loopStarts[word]!;
      for (let word = last; word >= first; word--) {
        into[word] = later & full[word]!;
        later = a[word]!;
      }
    }
  }
}
