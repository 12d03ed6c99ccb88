/** Twice a node's number, plus one if it is negated. Node 0 is false. */
export type GateLiteral = number;

export const [FALSE, TRUE] = [0, 1];
/** The third value, beside 0 and 1. */
export const OPEN = 2;

export const nodeOf = (literal: GateLiteral): number => literal >> 1;

const KEY_FACTOR = 2 ** 26;

/** An and-inverter graph. Equal gates are one node, and a gate comes after what it reads. */
export class Gates {
  private readonly operands: (readonly [GateLiteral, GateLiteral] | undefined)[] = [undefined];
  private readonly known = new Map<number, GateLiteral>();

  get size(): number {
    return this.operands.length;
  }

  /** A new node that reads nothing: an input or a latch. */
  leaf(): number {
    return this.operands.push(undefined) - 1;
  }

  operandsOf(node: number): readonly GateLiteral[] {
    return this.operands[node] ?? [];
  }

  and(one: GateLiteral, other: GateLiteral): GateLiteral {
    const [low, high] = one < other ? [one, other] : [other, one];
    if (low === FALSE || low === (high ^ 1)) return FALSE;
    if (low === TRUE || low === high) return high;
    const key = low * KEY_FACTOR + high;
    if (!this.known.has(key)) this.known.set(key, 2 * (this.operands.push([low, high]) - 1));
    return this.known.get(key)!;
  }

  /** The nodes that some literals depend on, operands first. It does not look behind a node that `stops`. */
  cone(roots: readonly GateLiteral[], stops?: { has(node: number): boolean }): number[] {
    const nodes = new Set(roots.map(nodeOf));
    for (const node of nodes)
      if (!stops?.has(node)) for (const operand of this.operandsOf(node)) nodes.add(nodeOf(operand));
    nodes.delete(0);
    return [...nodes].sort((a, b) => a - b);
  }

  /** Gives each of `roots` with some nodes replaced. */
  substitution(
    roots: readonly GateLiteral[],
    replacements: ReadonlyMap<number, GateLiteral>,
  ): (root: GateLiteral) => GateLiteral {
    const images = new Map(replacements);
    const imageOf = (literal: GateLiteral) => (images.get(nodeOf(literal)) ?? literal & ~1) ^ (literal & 1);
    for (const node of this.cone(roots, replacements)) {
      const operands = this.operands[node];
      if (operands && !replacements.has(node)) images.set(node, this.and(imageOf(operands[0]), imageOf(operands[1])));
    }
    return imageOf;
  }
}

/** Works out some literals in three values, from the leaves that have been set. */
export class Simulation {
  /** For each gate in turn: its node and its operands. */
  private readonly program: Int32Array;

  constructor(
    private readonly gates: Gates,
    roots: readonly GateLiteral[],
    /** By node. */
    readonly values = new Uint8Array(gates.size).fill(OPEN, 1),
  ) {
    this.program = Int32Array.from(
      gates.cone(roots).flatMap((node) => (gates.operandsOf(node).length ? [node, ...gates.operandsOf(node)] : [])),
    );
  }

  get cost(): number {
    return this.program.length / 3 + 1;
  }

  run(): void {
    const { program, values } = this;
    for (let at = 0; at < program.length; at += 3) {
      const left = this.valueOf(program[at + 1]!);
      const right = this.valueOf(program[at + 2]!);
      values[program[at]!] = left === 0 || right === 0 ? 0 : Math.max(left, right);
    }
  }

  valueOf(literal: GateLiteral): number {
    const value = this.values[literal >> 1]!;
    return value === OPEN ? OPEN : value ^ (literal & 1);
  }

  /** For a literal that is open: an open leaf below it, negated if it should be false to help make the literal true. */
  openLeafOf(literal: GateLiteral): GateLiteral {
    for (let wanted = literal; ; ) {
      const open = this.gates.operandsOf(nodeOf(wanted)).find((operand) => this.valueOf(operand) === OPEN);
      if (open === undefined) return wanted;
      wanted = open ^ (wanted & 1);
    }
  }
}
