// The semantic half of the encoding: a variable for each subformula at each node. A temporal operator is stated by its
// one-step equation. That also has solutions in which a promise is put off for ever, so loop clauses (Lin and Zhao
// 2004) forbid those: at once for each cycle of a lasso, and on a branching structure when the solver tries one.
import { cached } from '../../automaton/lazy.js';
import type { Literal, Solver } from '../../engines/bounded/solver.js';
import { PathTree } from '../../explore/path-tree.js';
import { evaluator, hasBit } from './algebra.js';
import { GraphAlgebra } from './graph-algebra.js';
import { lassoFrom } from './lasso-algebra.js';
import { type FormulaOperator, isUniversal } from './operators.js';
import type { Skeleton } from './skeleton.js';
import type { Arena } from './structure.js';
import type { Candidate } from './term.js';

/** A subformula's value at a node, and those of its operands. */
interface SubformulaValue {
  value: Literal;
  a: Literal;
  b: Literal;
}

/** For each of the arguments: the sign of its literal in a clause, or 0 if the clause lacks it. */
type Signs = number[];

/** The shortest clauses that say that a relation between some truth values (0 or -1) holds. */
function clausesOf(arity: number, holds: (...values: number[]) => number): Signs[] {
  const tuples = (choices: number[]) =>
    Array.from({ length: arity }).reduce<number[][]>(
      (all) => all.flatMap((each) => choices.map((one) => [...each, one])),
      [[]],
    );
  const allowed = tuples([0, -1]).filter((values) => holds(...values));
  const isImplied = (signs: Signs) => allowed.every((values) => signs.some((sign, i) => sign === (values[i] ? 1 : -1)));
  return tuples([-1, 0, 1]).filter(
    (signs) => isImplied(signs) && !signs.some((sign, i) => sign && isImplied(signs.with(i, 0))),
  );
}

/** Over a cell's value, its operands, and the value one step on: of the operand under X, and otherwise its own. */
function equationOf({ connective, until }: FormulaOperator): Signs[] {
  const flip = until?.negated ? -1 : 0;
  return clausesOf(4, (value, a, b, later) => {
    const temporal = until ? (until.goal.of(a, b) | (until.hold.of(a, b) & (later ^ flip))) ^ flip : later;
    return ~(value ^ (connective ? connective.of(a, b) : temporal));
  });
}

/** Ties a skeleton to an arena. A sample is encoded only once the solver has got it wrong. */
export class Embedding {
  private readonly solver: Solver;
  private readonly algebra: GraphAlgebra;
  private readonly equations: Signs[][];
  private readonly cells = new Map<number, SubformulaValue[]>();
  private readonly required = new Set<number | readonly number[]>();

  constructor(
    private readonly skeleton: Skeleton,
    private readonly arena: Arena,
  ) {
    this.solver = skeleton.solver;
    this.algebra = new GraphAlgebra(arena);
    this.equations = skeleton.operators.map(equationOf);
  }

  /** Whether the solver's answer separates. If it does not, clauses that rule it out are added. */
  confirms(terms: readonly Candidate[]): boolean {
    const evaluate = evaluator(this.algebra);
    const isTrue = (node: number) => hasBit(evaluate(terms.at(-1)!), node);
    const wrong = [
      ...this.arena.good.filter((node) => !isTrue(node)),
      ...this.arena.bad.filter((group) => group.every(isTrue)),
    ];
    if (wrong.length === 0) return true;
    const sample = wrong.find((each) => !this.required.has(each));
    if (sample !== undefined) {
      this.required.add(sample);
      this.solver.add(typeof sample === 'number' ? [this.rootAt(sample)] : sample.map((node) => -this.rootAt(node)));
      return false;
    }
    for (const [slot, term] of terms.entries()) {
      const mistaken = [...this.cells].filter(
        ([node, cells]) => this.solver.value(cells[slot]!.value) !== hasBit(evaluate(term), node),
      );
      if (mistaken.length === 0) continue;
      this.forbidLoop(mistaken.map(([node]) => node));
      break;
    }
    return false;
  }

  /** The whole formula's value at a node, with all that the node reaches encoded. */
  private rootAt(start: number): Literal {
    const { solver, skeleton, cells } = this;
    const fresh: number[] = [];
    new PathTree(this.arena.graph, [start]).nearest((node) => !cells.has(node) && !fresh.push(node));
    for (const node of fresh) {
      cells.set(
        node,
        skeleton.slots.map(() => ({ value: solver.variable(), a: solver.variable(), b: solver.variable() })),
      );
    }
    for (const node of fresh) for (const slot of skeleton.slots.keys()) this.encode(slot, node);
    const { nodes, loop } = lassoFrom(this.arena, start);
    if (fresh.includes(nodes[loop]!)) this.forbidLoop(nodes.slice(loop));
    return cells.get(start)!.at(-1)!.value;
  }

  private encode(index: number, node: number): void {
    const { solver, skeleton } = this;
    const slot = skeleton.slots[index]!;
    const here = this.cells.get(node)!;
    const { value, a, b } = here[index]!;
    const trueAtoms = slot.atom.filter((_, atom) => this.arena.atoms[atom]![node]);
    solver.add([-slot.isAtom, -value, ...trueAtoms]);
    for (const atom of trueAtoms) solver.add([-atom, value]);
    if (index === 0) return;

    for (let operand = 0; operand < index; operand++) {
      for (const sign of [1, -1]) {
        solver.add([-slot.left[operand]!, sign * a, -sign * here[operand]!.value]);
        solver.add([-slot.right[operand]!, sign * b, -sign * here[operand]!.value]);
      }
    }
    const after = this.arena.graph.successors(node).map((next) => this.cells.get(next)![index]!);
    const laters = new Map<string, Literal>();
    skeleton.operators.forEach(({ connective, until, quantifier }, operator) => {
      const part = until ? 'value' : 'a';
      const oneStepOn = () =>
        this.junction(
          quantifier === 'A' ? -1 : 1,
          after.map((cell) => cell[part]),
        );
      const later = connective ? 0 : cached(laters, part + quantifier, oneStepOn);
      for (const signs of this.equations[operator]!) {
        solver.add([
          -slot.operator[operator]!,
          ...[value, a, b, later].map((literal, i) => literal * signs[i]!).filter(Boolean),
        ]);
      }
    });
  }

  /** The disjunction of some literals, or with the sign -1 their conjunction. */
  private junction(sign: number, literals: readonly Literal[]): Literal {
    if (literals.length === 1) return literals[0]!;
    const whole = this.solver.variable();
    for (const literal of literals) this.solver.add([sign * whole, -sign * literal]);
    this.solver.add([-sign * whole, ...literals.map((literal) => sign * literal)]);
    return whole;
  }

  /** An until that is true among these nodes reaches its goal among them, or is true where a path leaves them. */
  private forbidLoop(nodes: readonly number[]): void {
    const { solver, skeleton } = this;
    const inside = new Set(nodes);
    const exits = [...new Set(nodes.flatMap((node) => this.arena.graph.successors(node)))].filter(
      (node) => !inside.has(node),
    );
    const canStay = nodes.every((node) => this.arena.graph.successors(node).some((next) => inside.has(next)));
    skeleton.operators.forEach((operator, which) => {
      const { until } = operator;
      if (!until) return;
      const sign = until.negated ? -1 : 1;
      const goal = clausesOf(2, (a, b) => until.goal.of(a, b));
      for (const [index, slot] of skeleton.slots.entries()) {
        const cellAt = (node: number) => this.cells.get(node)![index]!;
        const goalAt = ({ a, b }: SubformulaValue) =>
          this.junction(
            -1,
            goal.map(([ofA, ofB]) => ofA! * a + ofB! * b),
          );
        const ways = isUniversal(operator) && canStay ? [] : exits.map((node) => sign * cellAt(node).value);
        const kept = solver.variable();
        solver.add([-kept, ...ways, ...nodes.map((node) => goalAt(cellAt(node)))]);
        for (const node of nodes) solver.add([-slot.operator[which]!, -sign * cellAt(node).value, kept]);
      }
    });
  }
}
