import { KripkitError } from '../automaton/errors.js';
import { cached, once } from '../automaton/lazy.js';
import { type Kripke, stepAt } from '../convert/kripke.js';
import { stepScheme } from '../convert/step.js';
import type { Path } from '../explore/path-tree.js';
import { allStates, intersection, isFull, noStates, type StateSet, union } from '../explore/state-set.js';
import { childrenOf, type Formula, isAtom, not, unary } from '../logic/formula.js';
import { FormulaNumbering } from '../logic/numbering.js';
import { print } from '../logic/print.js';
import { AtomLabeller } from './atoms.js';
import { type Bounds, conjunction, disjunction, exactly, implication, isExact, negation, type Side } from './bounds.js';
import { type EdgeGroups, groupChoices } from './choices.js';
import { type CtlOperators, existsSimplePath, pathSearchFor } from './ctl.js';
import { defaultFairness } from './default-fairness.js';
import type { Constraint } from './fair-cycles.js';
import { ForcedPaths } from './forced-paths.js';
import { sideOfPath } from './four-valued.js';
import { gradedBounds } from './graded/exists.js';
import { type LabellingOptions, type LabellingScope, type Labels, NO_FAIRNESS } from './labels.js';
import { existsByAutomaton } from './ltl/exists.js';
import { isSimplePath, looksAhead } from './ltl/tense.js';
import { conceivablePaths, knownPaths, type PathOperators } from './paths.js';
import { someMetastate } from './x-ctl.js';

/** The operators that gain from a narrower scope, or pass it on. */
const SCOPED = new Set<Formula['kind']>(['not', 'and', 'or', 'implies', 'iff', 'A', 'E', 'graded']);

/** Labels the nodes of one Kripke structure with state formulas, innermost first, on both sides at once. */
export class Labelling implements Labels {
  readonly paths: Record<Side, PathOperators>;
  /** Under the reading `robust`: the groups of edges that the unknowns choose within. */
  readonly choices: EdgeGroups | undefined;
  private readonly atoms: AtomLabeller;
  private readonly numbering = new FormulaNumbering();
  private readonly known = { everywhere: new Map<number, Bounds>(), starts: new Map<number, Bounds>() };

  constructor(
    readonly kripke: Kripke,
    readonly options: LabellingOptions,
  ) {
    const { graph, open } = kripke;
    const known = knownPaths(graph);
    this.atoms = new AtomLabeller(kripke, options.names, options.reading);
    this.choices = options.reading === 'robust' ? groupChoices(graph, (edge) => stepAt(kripke, edge)) : undefined;
    this.paths = {
      sure: this.choices ? new ForcedPaths(graph, this.choices) : known,
      possible: open ? conceivablePaths(graph, open) : known,
    };
  }

  bounds(formula: Formula, wanted: LabellingScope = 'everywhere'): Bounds {
    const number = this.numbering.of(formula);
    const scope = SCOPED.has(formula.kind) && !this.known.everywhere.has(number) ? wanted : 'everywhere';
    return cached(this.known[scope], number, () => this.compute(formula, scope));
  }

  nodesIn(scope: LabellingScope): Int32Array {
    const { graph, starts } = this.kripke;
    if (scope === 'starts') return Int32Array.from(new Set(starts.map(({ node }) => node)));
    return new Int32Array(graph.size).map((_, node) => node);
  }

  /** Whether a search over these operands gives the same on both sides. */
  sidesAgree(operands: readonly Bounds[]): boolean {
    return this.paths.sure === this.paths.possible && operands.every(isExact) && this.hasExactConstraints();
  }

  hasExactConstraints(): boolean {
    return this.userConstraints().every(isExact);
  }

  /** The structure that the scheme gave, before any node was split for past operators. */
  get plain(): Kripke {
    return this.kripke;
  }

  /** The same path in the `plain` structure. */
  withoutHistory(start: number, edges: readonly number[]): Path {
    return { start, edges: [...edges] };
  }

  /** Everything that a fair run must meet. */
  constraints(side: Side): Constraint[] {
    const own = this.userConstraints().map(
      (bounds): Constraint =>
        (node) =>
          bounds[side][node] === 1,
    );
    return [...own, ...this.defaultConstraints()];
  }

  /** The nodes from which a fair run starts. Default fairness alone rules out none, so then nothing is searched. */
  readonly fair: () => Bounds = once(() => {
    const everywhere = allStates(this.kripke.graph.size);
    if (this.options.fairness.constraints.length === 0) return exactly(everywhere);
    return this.onEachSide([], (side) => this.paths[side].globally(everywhere, this.constraints(side)));
  });

  private readonly userConstraints: () => Bounds[] = once(() => {
    const { constraints } = this.options.fairness;
    const unfair = constraints.length ? new Labelling(this.kripke, { ...this.options, fairness: NO_FAIRNESS }) : this;
    return constraints.map((constraint) => unfair.bounds(constraint));
  });

  private readonly defaultConstraints: () => Constraint[] = once(() => {
    const constraints = this.options.fairness.byDefault ? defaultFairness(this.kripke) : [];
    if (constraints.length === 0) return constraints;
    // Something pending that can never settle would leave no fair run, and every liveness property would hold.
    return isFull(this.paths.possible.globally(allStates(this.kripke.graph.size), constraints)) ? constraints : [];
  });

  protected compute(formula: Formula, scope: LabellingScope): Bounds {
    const { size } = this.kripke.graph;
    if (formula.kind === 'constant') return exactly(formula.value ? allStates(size) : noStates(size));
    if (isAtom(formula)) return this.atoms.bounds(formula);
    const isFourValued = this.kripke.space.automaton.refutes !== undefined;
    const parts = () => childrenOf(formula).map((child) => this.bounds(child, scope)) as [Bounds, Bounds];
    switch (formula.kind) {
      case 'not':
        return negation(parts()[0]);
      case 'and':
        return conjunction(...parts());
      case 'or':
        return disjunction(...parts());
      case 'implies':
        return implication(...parts(), isFourValued);
      case 'iff': {
        const [a, b] = parts();
        return conjunction(implication(a, b, isFourValued), implication(b, a, isFourValued));
      }
      case 'mx':
        return this.someMetastate(formula.operand);
      case 'Mx':
        return negation(this.someMetastate(not(formula.operand)));
      case 'E':
        return isFourValued ? this.existsFourValued(formula.operand, scope) : this.existsPath(formula.operand, scope);
      case 'A':
        return negation(this.bounds(unary('E', not(formula.operand)), scope));
      case 'graded':
        return gradedBounds(this, formula, scope);
      default:
        throw new KripkitError('unsupported', `${print(formula)} is not true or false of a state.`);
    }
  }

  /** Where paths are combined, `->` must keep its four-valued meaning, so each side is searched for by itself. */
  private existsFourValued(path: Formula, scope: LabellingScope): Bounds {
    let core = path;
    while (core.kind === 'not') core = core.operand;
    if (!looksAhead(core) || isSimplePath(core)) return this.existsPath(path, scope);
    const search = (side: Side) => existsByAutomaton(this, sideOfPath(path, side), scope)[side];
    return { sure: search('sure'), possible: search('possible') };
  }

  private existsPath(written: Formula, scope: LabellingScope): Bounds {
    const fairly = (formula: Formula) => conjunction(this.bounds(formula, scope), this.fair());
    if (!looksAhead(written)) return fairly(written);
    const search = pathSearchFor(written);
    if (search.by === 'operator')
      return scope === 'everywhere' ? this.existsSimplePath(search.path) : this.bounds(unary('E', written));
    if (search.by === 'union')
      return disjunction(this.bounds(search.formulas[0], scope), this.bounds(search.formulas[1], scope));
    return search.by === 'ctl' ? fairly(search.formula) : existsByAutomaton(this, search.path, scope);
  }

  private existsSimplePath(path: Formula): Bounds {
    const operands = childrenOf(path).map((child) => this.bounds(child));
    return this.onEachSide(operands, (side) => {
      const [a, b] = operands.map((operand) => operand[side]) as [StateSet, StateSet];
      return existsSimplePath(this.operators(side), path, a, b);
    });
  }

  private operators(side: Side): CtlOperators<StateSet> {
    const paths = this.paths[side];
    return {
      everywhere: () => allStates(this.kripke.graph.size),
      fair: () => this.fair()[side],
      and: intersection,
      or: union,
      existsNext: (goal) => paths.next(goal),
      existsUntil: (hold, goal) => paths.until(hold, goal),
      existsGlobally: (hold) => paths.globally(hold, this.constraints(side)),
    };
  }

  private onEachSide(operands: readonly Bounds[], compute: (side: Side) => StateSet): Bounds {
    const sure = compute('sure');
    return { sure, possible: this.sidesAgree(operands) ? sure : compute('possible') };
  }

  private someMetastate(p: Formula): Bounds {
    const { kripke, options } = this;
    const mentions = () => options.names.mentions([p, ...options.fairness.constraints]);
    const inner = kripke.scheme === 'control' ? new Labelling(stepScheme(kripke.space, mentions()), options) : this;
    return someMetastate(kripke, inner.kripke, inner.bounds(p), options.reading === 'robust');
  }
}
