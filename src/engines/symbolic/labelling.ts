import { all, any, negated } from '../../automaton/condition.js';
import { cached } from '../../automaton/lazy.js';
import type { Side } from '../../check/bounds.js';
import { type CtlOperators, existsSimplePath, pathSearchFor } from '../../check/ctl.js';
import { type Fairness, NO_FAIRNESS } from '../../check/labels.js';
import { disjunctsOf, type StrongPair, withoutStrongPairs } from '../../check/ltl/strong-fairness.js';
import { isPast, isPropositional, isStateFormula } from '../../logic/classify.js';
import { foldConnectives } from '../../logic/connectives.js';
import {
  type Atom,
  childrenOf,
  type Formula,
  isAtom,
  not,
  subformulas,
  type Unary,
  unary,
} from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { FormulaNumbering } from '../../logic/numbering.js';
import { StepLabel } from '../structural/system.js';
import { Tableau } from '../structural/tableau.js';
import type { Manager } from './bdd/manager.js';
import { type Bdd, ZERO } from './bdd/nodes.js';
import type { SymbolicGraph } from './graph.js';
import type { NodeSpace } from './node-space.js';
import { TableauProduct } from './product.js';

const OTHER = { sure: 'possible', possible: 'sure' } as const;

/** Finds the reachable nodes at which state formulas are true. It lasts as long as the session that it is made in. */
export class SymbolicLabelling {
  private readonly bdd: Manager;
  private readonly keep: (make: () => Bdd) => Bdd;
  private readonly numbering = new FormulaNumbering();
  private readonly known = new Map<string, Bdd>();
  private readonly isExact: boolean;
  private readonly unfair: SymbolicLabelling;

  /** With two graphs, unknown guards may turn out either way: a formula is then true for sure, or possibly. */
  constructor(
    readonly nodes: NodeSpace,
    private readonly fairness: Fairness,
    private readonly graphs: Record<Side, SymbolicGraph> = { sure: nodes.graph, possible: nodes.graph },
  ) {
    this.bdd = nodes.states.bdd;
    this.keep = this.bdd.keeper();
    this.isExact = graphs.sure === graphs.possible;
    this.unfair = fairness.constraints.length > 0 ? new SymbolicLabelling(nodes, NO_FAIRNESS, graphs) : this;
  }

  /** A formula with a past operator is evaluated as if the run began at the node. */
  where(formula: Formula, side: Side = 'sure'): Bdd {
    return this.remembered(String(this.numbering.of(formula)), side, () => this.compute(formula, side));
  }

  /** The nodes from which a fair run starts. */
  fair(side: Side = 'sure'): Bdd {
    const { states } = this.nodes;
    if (this.fairness.constraints.length === 0) return states.reachable();
    return this.remembered('fair', side, () => this.graphs[side].globally(states.reachable(), this.constraints(side)));
  }

  /** Everything that a fair run meets infinitely often. */
  constraints(side: Side = 'sure'): Bdd[] {
    const waits = this.nodes.states.system.waitsUnder(this.fairness);
    return [
      ...this.fairness.constraints.map((constraint) => this.unfair.where(constraint, side)),
      ...waits.map((ways) => this.bdd.any(ways.map((way) => this.nodes.where(way)))),
    ];
  }

  /** As `where`, but smaller, because it may be anything on nodes that are never reached. */
  private leaf(formula: Formula, side: Side): Bdd {
    if (!this.isExact || !isPropositional(formula)) return this.where(formula, side);
    return foldConnectives(formula, this.bdd, (atom) => this.atom(atom as Atom, side));
  }

  productWith(tableau: Tableau, nodes = this.nodes, side: Side = 'sure'): TableauProduct {
    const graph = nodes === this.nodes ? this.graphs[side] : nodes.graph;
    return new TableauProduct(nodes, graph, tableau, (formula) => this.leaf(formula, side));
  }

  private remembered(key: string, side: Side, compute: () => Bdd): Bdd {
    return cached(this.known, this.isExact ? key : key + side, () => this.keep(compute));
  }

  private atom(atom: Atom, side: Side): Bdd {
    const { system, encoding } = this.nodes.states;
    const meaning = system.meaning(atom);
    if (meaning instanceof StepLabel) return this.nodes.where(meaning);
    const mayBe = !this.isExact && side === 'possible' && system.names.reads('deadlock', atom);
    return encoding.of(mayBe ? any([meaning, all([system.mayStall(), negated(system.structure.final)])]) : meaning);
  }

  private compute(formula: Formula, side: Side): Bdd {
    const { bdd } = this;
    const reachable = this.nodes.states.reachable();
    if (this.isExact && isPropositional(formula)) return bdd.and(reachable, this.leaf(formula, side));
    const top = exposeTop(formula);
    const outside = (denial: Formula) => bdd.without(reachable, this.where(denial, OTHER[side]));
    if (isAtom(top)) return bdd.and(reachable, this.atom(top, side));
    if (top.kind === 'constant') return top.value ? reachable : ZERO;
    if (top.kind === 'and' || top.kind === 'or')
      return bdd[top.kind](this.where(top.left, side), this.where(top.right, side));
    const { kind, operand } = top as Unary;
    if (kind === 'E') return this.exists(operand, side);
    return outside(kind === 'A' ? unary('E', not(operand)) : operand);
  }

  private exists(written: Formula, side: Side): Bdd {
    const fairly = (formula: Formula) => this.bdd.and(this.where(formula, side), this.fair(side));
    if (isStateFormula(written)) return fairly(written);
    if (subformulas(written).some(isPast)) return this.existsByTableau(written, side);
    const search = pathSearchFor(written);
    if (search.by === 'union') return this.bdd.any(search.formulas.map((part) => this.where(part, side)));
    if (search.by === 'ctl') return fairly(search.formula);
    if (search.by === 'automaton') return this.existsByTableau(search.path, side);
    const [a, b] = childrenOf(search.path).map((child) => this.where(child, side)) as [Bdd, Bdd];
    return existsSimplePath(this.operators(side), search.path, a, b);
  }

  private operators(side: Side): CtlOperators<Bdd> {
    const { bdd } = this;
    const graph = this.graphs[side];
    const reachable = this.nodes.states.reachable();
    return {
      everywhere: () => reachable,
      fair: () => this.fair(side),
      and: (a, b) => bdd.and(a, b),
      or: (a, b) => bdd.or(a, b),
      existsNext: (goal) => bdd.and(reachable, graph.step('pre', goal)),
      existsUntil: (hold, goal) => graph.closure('pre', goal, hold),
      existsGlobally: (hold) => graph.globally(hold, this.constraints(side)),
    };
  }

  /** Fairness premises are kept out of the tableau, which each would make four times as large. A game has no such shortcut. */
  withoutPairs(path: Formula): { rest: Formula; pairs: StrongPair<Bdd>[] } {
    const { rest, pairs } = withoutStrongPairs(path);
    const hasPast = pairs.some(({ settles, recurs }) => [settles, recurs].flatMap(subformulas).some(isPast));
    if (!this.isExact || hasPast) return { rest: path, pairs: [] };
    return {
      rest,
      pairs: pairs.map(({ settles, recurs }) => ({ settles: this.where(settles), recurs: this.where(recurs) })),
    };
  }

  private existsByTableau(path: Formula, side: Side): Bdd {
    const { rest, pairs } = this.withoutPairs(path);
    if (pairs.length === 0) return this.accepted(path, pairs, side);
    // The formulas that are tried for a premise that is never met have most of these parts in common.
    const keyOf = (part: Formula) => `${this.numbering.of(part)} under ${JSON.stringify(pairs)}`;
    return this.bdd.any(
      disjunctsOf(rest).map((part) => this.remembered(keyOf(part), side, () => this.accepted(part, pairs, side))),
    );
  }

  /** The nodes from which a fair run starts that meets these pairs too. */
  private meetingPairs(pairs: readonly StrongPair<Bdd>[], side: Side): Bdd {
    const [graph, fair] = [this.graphs[side], this.fair(side)];
    if (pairs.length === 0) return fair;
    return this.remembered(JSON.stringify(pairs), side, () =>
      graph.closure('pre', graph.globally(fair, this.constraints(side), 'pre', pairs), fair),
    );
  }

  private accepted(path: Formula, pairs: readonly StrongPair<Bdd>[], side: Side): Bdd {
    const { bdd } = this;
    const tableau = new Tableau(path);
    const { graph, bits, first, settled, eventualities } = this.productWith(tableau, this.nodes, side);
    const fair = this.fair(side);
    const within = graph.closure('post', bdd.and(first, fair), fair);
    const constraints = [...this.constraints(side), ...eventualities];
    const looping = tableau.mayNeedLoop ? graph.globally(within, constraints, 'pre', pairs) : ZERO;
    const ending = bdd.all([within, settled, this.meetingPairs(pairs, side)]);
    return bdd.andExists(graph.closure('pre', bdd.or(looping, ending), within), first, bdd.cube(bits));
  }
}
