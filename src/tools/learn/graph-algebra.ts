import { type Constraint, fairCycles } from '../../check/fair-cycles.js';
import { allStates, type StateSet, statesWhere } from '../../explore/state-set.js';
import { type Bits, hasBit, NodeAlgebra, setBit } from './algebra.js';
import { Bitwise, type FormulaOperator, isUniversal } from './operators.js';
import type { Arena } from './structure.js';

const NEGATION = new Bitwise((a) => ~a);

/** CTL on any structure. Bit n is node n. Where every node has one successor, that is LTL too. */
export class GraphAlgebra extends NodeAlgebra {
  readonly words: number;
  readonly cost: number;
  readonly atoms: readonly Bits[];
  protected readonly full: Bits;
  private readonly constraints: Constraint[];
  private readonly hold: Bits;
  private readonly result: Bits;
  private readonly queue: Int32Array;
  private readonly degrees: Int32Array;
  private readonly waiting: Int32Array;

  constructor(arena: Arena) {
    super(arena);
    const { size, offsets, targets } = arena.graph;
    this.words = Math.ceil(size / 32);
    this.cost = 10 + (size + targets.length / 2) * (arena.met.length ? 4 : 1);
    this.atoms = arena.atoms.map((set) => this.pack(set));
    this.full = this.pack(allStates(size));
    this.constraints = arena.met.map((edges) => (_, edge) => edges[edge] === 1);
    this.hold = new Int32Array(this.words);
    this.result = new Int32Array(this.words);
    this.queue = new Int32Array(size);
    this.degrees = this.queue.map((_, node) => offsets[node + 1]! - offsets[node]!);
    this.waiting = new Int32Array(size);
  }

  bitOf(node: number): number {
    return node;
  }

  apply(operator: FormulaOperator, a: Bits, b: Bits, into: Bits): void {
    const { connective, until } = operator;
    if (connective) this.combine(connective, a, b, into);
    else if (!until) this.next(a, isUniversal(operator), into);
    else {
      this.combine(until.hold, a, b, this.hold);
      this.combine(until.goal, a, b, into);
      if (isUniversal(operator) && this.constraints.length) this.spreadFairly(into);
      else this.spread(into, isUniversal(operator));
      if (until.negated) this.combine(NEGATION, into, into, into);
    }
  }

  answers(operator: FormulaOperator, a: Bits, b: Bits): boolean {
    if (this.isRuledOut(operator, a, b, this.words)) return false;
    this.apply(operator, a, b, this.result);
    return this.separates(this.result);
  }

  private pack(set: StateSet): Bits {
    const bits = new Int32Array(this.words);
    for (let node = 0; node < set.length; node++) if (set[node]) setBit(bits, node);
    return bits;
  }

  private next(operand: Bits, universal: boolean, into: Bits): void {
    const { size, offsets, targets } = this.arena.graph;
    into.fill(0);
    for (let node = 0; node < size; node++) {
      const end = offsets[node + 1]!;
      let edge = offsets[node]!;
      while (edge < end && hasBit(operand, targets[edge]!) === universal) edge++;
      if ((edge === end) === universal) setBit(into, node);
    }
  }

  /** Grows `goal` backwards through `hold`, to the nodes with some successor in it, or with all of them. */
  private spread(goal: Bits, universal: boolean): void {
    const { hold, queue, waiting } = this;
    const { size, offsets, targets: predecessors } = this.arena.graph.reversed();
    if (universal) waiting.set(this.degrees);
    let queued = 0;
    for (let node = 0; node < size; node++) if (hasBit(goal, node)) queue[queued++] = node;
    for (let next = 0; next < queued && queued < size; next++) {
      const node = queue[next]!;
      for (let edge = offsets[node]!; edge < offsets[node + 1]!; edge++) {
        const from = predecessors[edge]!;
        if (hasBit(goal, from) || !hasBit(hold, from) || (universal && --waiting[from]! > 0)) continue;
        setBit(goal, from);
        queue[queued++] = from;
      }
    }
  }

  /** `A[hold U goal]` fails where a path avoids the goal until it leaves `hold`, or until it meets a fair cycle that does. */
  private spreadFairly(goal: Bits): void {
    const { graph } = this.arena;
    const avoiding = statesWhere(graph.size, (node) => !hasBit(goal, node));
    const { nodes } = fairCycles(graph, avoiding, this.constraints);
    goal.set(this.pack(avoiding.map((avoids, node) => avoids & (nodes[node]! | +!hasBit(this.hold, node)))));
    this.hold.set(this.pack(avoiding));
    this.spread(goal, false);
    this.combine(NEGATION, goal, goal, goal);
  }
}
