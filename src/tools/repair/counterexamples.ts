import type { Checker } from '../../check/checker.js';
import { fairLassoFrom } from '../../check/cycle.js';
import { fairCycles } from '../../check/fair-cycles.js';
import type { Labelling } from '../../check/labelling.js';
import { stepAt } from '../../convert/kripke.js';
import { boundedCounterexample } from '../../engines/bounded/counterexample.js';
import { universalPart } from '../../engines/bounded/fragment.js';
import type { NewSolver } from '../../engines/bounded/solver.js';
import type { Budget } from '../../explore/budget.js';
import { type Path, PathTree } from '../../explore/path-tree.js';
import { allStates } from '../../explore/state-set.js';
import { goesBeyondRuns, isPropositional, isQuantified, isStateFormula } from '../../logic/classify.js';
import { type Formula, partsOf, subformulas } from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { evidenceFor } from '../../trace/evidence.js';
import { nodeAfter } from '../../trace/run.js';
import type { Blame } from './blame.js';

export interface BoundedSearch {
  newSolver: NewSolver;
  bound: number;
  budget: Budget;
}

/** Works out what the failure of a formula depends on, from one counterexample where that is enough. */
export class CounterexampleBlame {
  private readonly labelling: Labelling;
  private readonly isUnderFairness: boolean;
  private readonly readsDeadlock: boolean;

  constructor(
    private readonly checker: Checker,
    private readonly formula: Formula,
    private readonly blame: Blame,
  ) {
    const { constraints } = checker.options.fairness;
    this.labelling = checker.labelling(formula);
    this.isUnderFairness = constraints.length > 0;
    this.readsDeadlock = [formula, ...constraints].some((each) => checker.names.reads('deadlock', each));
  }

  accuse(search: BoundedSearch | undefined): void {
    const { checker, formula, labelling } = this;
    const { scheme, fairness } = checker.options;
    // Otherwise a run's being a counterexample depends on more than the run.
    const isLocal =
      scheme === 'step' &&
      checker.space.isComplete &&
      !checker.space.automaton.refutes &&
      fairness.constraints.every(isPropositional) &&
      ![formula, ...fairness.constraints].some(goesBeyondRuns);
    if (!isLocal) {
      this.blame.needsEverything();
      return;
    }

    const paths = search && boundedCounterexample(search.newSolver, labelling, formula, search);
    const start = labelling.kripke.starts.find(({ node }) =>
      paths ? node === paths[0]!.start : this.fails(formula, node),
    )!;
    if (!paths && this.accuseByRun()) return;
    this.blame.needsStep(undefined, start.step, this.stateAt(start.node));
    if (paths) for (const path of paths) this.needsPath(path);
    else this.accuseAt(formula, start.node);
  }

  /** One run refutes an LTL formula, however long it is. */
  private accuseByRun(): boolean {
    const { checker, formula, blame } = this;
    const isLinear = formula.kind === 'A' && !subformulas(formula.operand).some(isQuantified);
    const [evidence] = isLinear && !this.readsDeadlock ? evidenceFor(checker, formula, 'fails') : [];
    if (!evidence || (this.isUnderFairness && evidence.trail.loop === null)) return false;
    const { start, moves, loop } = evidence.trail;
    [start, ...moves].forEach(({ step, state }, index, all) => {
      blame.needsStep(all[index - 1]?.state, step, state);
    });
    if (loop !== null) blame.needsNoNewStep((moves.at(-1) ?? start).state);
    return true;
  }

  /** For what no set of runs refutes, such as `AG EF done`: the way to a state where it fails, and all that can follow. */
  private accuseAt(formula: Formula, node: number): void {
    const { kripke } = this.labelling;
    const failing = exposeTop(partsOf('and', formula).find((conjunct) => this.fails(conjunct, node))!);
    const tree = new PathTree(kripke.graph, [node]);
    const invariant = failing.kind === 'A' && failing.operand.kind === 'G' ? failing.operand.operand : undefined;
    if (invariant && isStateFormula(invariant)) {
      const end = tree.nearest((each) => this.fails(invariant, each))!;
      this.needsPath(tree.pathTo(end)!);
      this.accuseAt(invariant, end);
      return;
    }
    this.needsPath({ start: node, edges: [] });
    if (isPropositional(failing)) return;
    const onlyAsksForRuns = !this.readsDeadlock && !universalPart(failing);
    tree.nearest((each) => this.blame.needsState(kripke.stateOf(each), onlyAsksForRuns));
  }

  private fails(formula: Formula, node: number): boolean {
    return this.labelling.fair().sure[node] === 1 && !this.labelling.bounds(formula).possible[node];
  }

  private stateAt(node: number) {
    const { space, stateOf } = this.labelling.kripke;
    return space.state(stateOf(node));
  }

  private needsPath(path: Path): void {
    const { kripke } = this.labelling;
    const edges = [...path.edges, ...this.fairEnding(nodeAfter(kripke, path, path.edges.length))];
    const nodes = [path.start, ...edges.map((edge) => kripke.graph.targets[edge]!)];
    edges.forEach((edge, index) => {
      this.blame.needsStep(this.stateAt(nodes[index]!), stepAt(kripke, edge)!, this.stateAt(nodes[index + 1]!));
    });
    if (this.readsDeadlock) for (const node of nodes) this.blame.needsState(kripke.stateOf(node));
  }

  /** Under the user's fairness, a path counts only as long as a fair run goes on from it. */
  private fairEnding(node: number): number[] {
    if (!this.isUnderFairness) return [];
    const { graph } = this.labelling.kripke;
    const constraints = this.labelling.constraints('sure');
    const cycles = fairCycles(graph, allStates(graph.size), constraints);
    const { prefix, cycle } = fairLassoFrom(graph, cycles, node, constraints);
    return [...prefix, ...cycle];
  }
}
