import { once } from '../../automaton/lazy.js';
import type { Verdict } from '../../check/checker.js';
import { disjunctsOf, type StrongPair } from '../../check/ltl/strong-fairness.js';
import type { Formula } from '../../logic/formula.js';
import type { StructureMove, StructureRun } from '../structural/moves.js';
import { Tableau } from '../structural/tableau.js';
import { isTrueOf } from './bdd/inspect.js';
import { type Bdd, complement, ZERO } from './bdd/nodes.js';
import { SymbolicLabelling } from './labelling.js';
import { NodeSpace } from './node-space.js';
import { Rings, Walker } from './paths.js';
import { robustGraphs } from './robust.js';
import type { SymbolicStates } from './states.js';

/** Answers for one property and its parts, with BDDs. It must be used within the session that it is made in. */
export class SymbolicChecker {
  private readonly nodes: NodeSpace;
  private readonly labelling: SymbolicLabelling;
  /** The nodes and steps that rest on no unknown, where some do. */
  private readonly certain: NodeSpace | undefined;

  constructor(
    private readonly states: SymbolicStates,
    formula: Formula,
    private readonly fairness = states.system.fairness,
  ) {
    const labels = states.system.labelsFor([formula], fairness);
    this.nodes = labels.length > 0 ? new NodeSpace(states, labels) : states.plain;
    this.labelling = new SymbolicLabelling(this.nodes, fairness);
    this.certain = states.system.hasDoubts() ? new NodeSpace(states, labels, true) : undefined;
  }

  /** A formula must hold in every initial node from which a fair run starts. */
  verdict(formula: Formula): Verdict {
    const { bdd } = this.states;
    const starts = bdd.and(this.nodes.starts, this.labelling.fair());
    if (starts === ZERO) return 'undecided';
    return bdd.meets(starts, complement(this.labelling.where(formula))) ? 'fails' : 'holds';
  }

  /** Whether a verdict could change with how the unknown guards of a structure turn out. */
  isAssumed(formula: Formula, verdict: 'holds' | 'fails'): boolean {
    if (!this.certain || !this.states.readsUnknowns()) return false;
    const { bdd } = this.states;
    const robust = new SymbolicLabelling(this.nodes, this.fairness, robustGraphs(this.nodes));
    const starts = bdd.and(this.nodes.starts, robust.fair('possible'));
    const real = bdd.and(starts, robust.fair('sure'));
    if (real === ZERO) return true;
    if (verdict === 'holds') return bdd.meets(starts, complement(robust.where(formula, 'sure')));
    const failing = bdd.without(real, robust.where(formula, 'possible'));
    return failing !== starts && !bdd.meets(failing, this.certain.starts);
  }

  readonly hidesStates: () => boolean = once(() => this.labelling.fair() !== this.states.reachable());

  isTrueAfter(formula: Formula, taken: StructureMove): boolean {
    return isTrueOf(this.states.bdd.nodes, this.labelling.where(formula), this.nodes.assignmentOf(taken));
  }

  /** A fair run from the start that satisfies a path formula: finite if one is, and resting on no unknown if one does. */
  findRun(path: Formula): StructureRun | undefined {
    const { rest, pairs } = this.labelling.withoutPairs(path);
    for (const nodes of this.certain ? [this.certain, this.nodes] : [this.nodes]) {
      for (const part of pairs.length > 0 ? disjunctsOf(rest) : [rest]) {
        const run = this.runIn(nodes, part, pairs);
        if (run) return run;
      }
    }
    return undefined;
  }

  private runIn(nodes: NodeSpace, path: Formula, pairs: readonly StrongPair<Bdd>[]): StructureRun | undefined {
    const { bdd } = this.states;
    const { labelling } = this;
    return bdd.briefly(() => {
      const { graph, bits, first, settled, eventualities } = labelling.productWith(new Tableau(path), nodes);
      const fair = labelling.fair();
      const starts = bdd.all([nodes.starts, first, fair]);
      const within = graph.closure('post', starts, fair);
      const walker = new Walker(graph, [...nodes.bits, ...bits]);
      return bdd.withLittleSifting(() => {
        if (pairs.length === 0 && bdd.meets(within, settled))
          return {
            moves: nodes.movesAlong(new Rings(walker, starts, within).pathTo(settled)!),
            loop: null,
            branches: [],
          };
        const lasso = walker.lasso(starts, within, [...labelling.constraints(), ...eventualities], pairs);
        return lasso && { moves: nodes.movesAlong(lasso.path), loop: lasso.cycleFrom + 1, branches: [] };
      });
    });
  }
}
