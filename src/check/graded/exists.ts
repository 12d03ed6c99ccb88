import { isCertain, WITHIN_STEP } from '../../convert/kripke.js';
import type { EdgeFilter } from '../../explore/path-tree.js';
import { intersection, noStates, type StateSet, sameStates, statesWhere, union } from '../../explore/state-set.js';
import { childrenOf, type Formula, type Graded, unary } from '../../logic/formula.js';
import type { RunArena } from '../arena.js';
import { type Bounds, exactly, negation, type Side } from '../bounds.js';
import type { LabellingScope, Labels } from '../labels.js';
import { stronglyFairCycles } from '../ltl/strong-fairness.js';
import { existsUntil } from '../reach.js';
import { countPaths } from './count.js';
import { DisjointRuns } from './disjoint.js';
import { countSharingNoListed } from './listed.js';
import { countedPath, spanOf } from './shape.js';
import { listedTransitions, stepNumbers } from './sharing.js';

/** Where more than `grade` paths satisfy a formula with one future operator, on one side of its operands. */
class PathCounter {
  constructor(
    private readonly labelling: Labels,
    private readonly side: Side,
    private readonly grade: number,
  ) {}

  next(operand: Formula): Bounds {
    const { graph } = this.labelling.kripke;
    const goal = this.where(operand);
    const counts = (edge: number) => goal[graph.targets[edge]!] && this.isReal(edge);
    const enough = statesWhere(graph.size, (node) => graph.edgesFrom(node).filter(counts).length > this.grade);
    return exactly(union(enough, this.open()));
  }

  /** The two sides differ where a search gave up. */
  span(path: Formula, scope: LabellingScope): Bounds {
    const { labelling, grade } = this;
    const { graph, moveOfEdge } = labelling.kripke;
    const { mayLast, ...operands } = spanOf(path);
    const hold = this.where(operands.hold);
    const allowed = new Uint8Array(graph.targets.length);
    for (let node = 0; node < graph.size; node++)
      if (hold[node]) allowed.fill(1, graph.offsets[node], graph.offsets[node + 1]);
    const usable: EdgeFilter = (edge) => allowed[edge] === 1 && this.isReal(edge);
    const [lasting, constraints] = mayLast ? [hold, labelling.constraints(this.side)] : [noStates(graph.size), []];
    const arena: RunArena = {
      graph,
      ends: this.where(operands.goal),
      cycles: (filter) => stronglyFairCycles(graph, lasting, constraints, [], filter),
      beginsStep: (node) => moveOfEdge[graph.offsets[node]!] !== WITHIN_STEP,
    };

    const exceeding = (counts: Float64Array) => statesWhere(graph.size, (node) => counts[node]! > grade);
    const distinct = exceeding(countPaths(arena, usable));
    const { disjoint, budget } = labelling.options;
    let found = exactly(distinct);
    if (disjoint === 'steps') found = this.sharingNoStep(arena, usable, distinct, scope, mayLast);
    else if (disjoint) {
      const counts = countSharingNoListed(arena, usable, listedTransitions(labelling.kripke, disjoint), budget);
      if (typeof counts === 'string') this.giveUp(counts);
      found =
        typeof counts === 'string' ? { sure: noStates(graph.size), possible: distinct } : exactly(exceeding(counts));
    }
    const unexplored = existsUntil(graph, hold, intersection(hold, this.open()));
    return { sure: found.sure, possible: union(found.possible, unexplored) };
  }

  private sharingNoStep(
    arena: RunArena,
    usable: EdgeFilter,
    distinct: StateSet,
    scope: LabellingScope,
    mayLast: boolean,
  ): Bounds {
    const { labelling } = this;
    const { kripke, options } = labelling;
    const { graph } = kripke;
    const steps = stepNumbers(kripke);
    const runs = new DisjointRuns(arena, usable, (edge) => steps[edge]!, options.budget);
    const flowIsExact = !mayLast && labelling.plain === kripke;
    const wanted = this.grade + 1;
    const [sure, possible] = [noStates(graph.size), distinct.slice()];
    let stopped: string | undefined;
    for (const node of labelling.nodesIn(scope).filter((each) => distinct[each])) {
      // Within a step there is only one way on.
      let root = node;
      while (!arena.beginsStep(root)) root = graph.targets[graph.offsets[root]!]!;
      const mayHold = runs.bound([root], wanted).length === wanted;
      sure[node] = Number(mayHold && (flowIsExact || runs.find([root], wanted).length === wanted));
      if (!sure[node] && !runs.packer.stopped) possible[node] = 0;
      stopped = runs.packer.stopped ?? options.budget.stop();
      if (stopped) break;
    }
    if (stopped) this.giveUp(stopped);
    return stopped ? { sure, possible } : exactly(sure);
  }

  private giveUp(why: string): void {
    this.labelling.options.cuts.add(`The search for disjoint paths was cut short: ${why}.`);
  }

  private where(formula: Formula): StateSet {
    return this.labelling.bounds(formula)[this.side];
  }

  /** Any number of paths may go on from an open node. */
  private open(): StateSet {
    const { open, graph } = this.labelling.kripke;
    return (this.side === 'possible' && open) || noStates(graph.size);
  }

  /** However the unknowns turn out, the edges that rest on none are there. */
  private isReal(edge: number): boolean {
    return this.side === 'possible' || !this.labelling.choices || isCertain(this.labelling.kripke, edge);
  }
}

/** `E>k` and `A<=k`, in time that does not depend on k. */
export function gradedBounds(labelling: Labels, formula: Graded, scope: LabellingScope): Bounds {
  const path = countedPath(formula);
  const tally = (side: Side) => {
    const counter = new PathCounter(labelling, side, formula.grade);
    return path.kind === 'X' ? counter.next(path.operand) : counter.span(path, scope);
  };
  const many = (): Bounds => {
    if (formula.grade === 0) return labelling.bounds(unary('E', path), scope);
    const below = tally('sure');
    const sidesAgree = labelling.sidesAgree(childrenOf(path).map((child) => labelling.bounds(child)));
    const { possible } = sidesAgree ? below : tally('possible');
    return sameStates(below.sure, possible) ? exactly(below.sure) : { sure: below.sure, possible };
  };
  return formula.quantifier === 'E' ? many() : negation(many());
}
