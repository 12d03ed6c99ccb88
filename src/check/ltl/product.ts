import { IntList } from '../../automaton/int-list.js';
import { WITHIN_STEP } from '../../convert/kripke.js';
import { type Budget, formatCount } from '../../explore/budget.js';
import { Graph } from '../../explore/graph.js';
import type { EdgeFilter } from '../../explore/path-tree.js';
import { classesOf, complement, noStates, type StateSet } from '../../explore/state-set.js';
import type { Formula } from '../../logic/formula.js';
import type { RunArena } from '../arena.js';
import type { Side } from '../bounds.js';
import { type EdgeGroups, NO_CHOICE } from '../choices.js';
import type { Constraint } from '../fair-cycles.js';
import type { Labels } from '../labels.js';
import { Buchi, type BuchiMove, MOST_MOVES } from './buchi.js';
import { FormulaClosure } from './closure.js';
import { Pairs, paddedOffsets } from './pairs.js';
import { type Cycles, type StrongPair, stronglyFairCycles, withoutStrongPairs } from './strong-fairness.js';
import { looksAhead } from './tense.js';

/** Working out this many moves takes long enough to be worth a look at the clock. */
const MANY_MOVES = 32;

/** A path formula, ready to be searched for. */
export interface Pattern {
  buchi: Buchi;
  pairs: readonly StrongPair<Formula>[];
}

export function patternOf(path: Formula, takesPairsOut: boolean): Pattern {
  const { rest, pairs } = takesPairsOut ? withoutStrongPairs(path) : { rest: path, pairs: [] };
  return { buchi: new Buchi(new FormulaClosure(rest, (formula) => !looksAhead(formula))), pairs };
}

export interface ProductOptions {
  side: Side;
  /** Nodes of the Kripke structure, each once. They become the first nodes of the product, in this order. */
  roots: ArrayLike<number>;
  /** Whether to stop at the first end, which is a nearest one by edges. */
  wantsOneEnd: boolean;
  budget: Budget;
}

/**
 * The reachable pairs of a node and a state of the automaton that is about to read it. A pair has an edge for each move
 * and each edge of its node, in that order, so an edge's number tells both and nothing else is stored.
 */
export class BuchiProduct implements RunArena {
  readonly graph: Graph;
  /** Where the formula is met whatever follows. Each has only a loop. */
  readonly ends: StateSet;
  /** The pairs that were not expanded, if there are any. */
  readonly open: StateSet | undefined;
  /** Why they were not, as a clause, unless it was that one end was enough. */
  stopped: string | undefined;
  private readonly pairs: Pairs;
  private readonly base: Graph;
  private readonly letters: StateSet[];
  private readonly classes: Int32Array;
  private readonly moveTable: BuchiMove[][][] = [];

  constructor(
    private readonly labelling: Labels,
    private readonly pattern: Pattern,
    private readonly options: ProductOptions,
  ) {
    this.base = labelling.kripke.graph;
    this.letters = pattern.buchi.closure.letters.map((letter) => labelling.bounds(letter)[options.side]);
    this.classes = classesOf(this.base.size, this.letters).classOf;
    this.pairs = new Pairs(this.base.size, labelling.plain.graph.size);
    const { offsets, targets, ends } = this.search();
    const { size } = this.pairs;
    this.graph = new Graph(paddedOffsets(offsets, size), targets.view());
    this.ends = noStates(size);
    for (const pair of ends.view()) this.ends[pair] = 1;
    this.open = offsets.length > size ? undefined : noStates(size).fill(1, offsets.length - 1);
  }

  nodeOf(pair: number): number {
    return this.pairs.nodes.items[pair]!;
  }

  /** The edge of the Kripke structure behind an edge that does not leave an end. */
  baseEdge(edge: number, pair = this.graph.sourceOf(edge)): number {
    const node = this.nodeOf(pair);
    return this.base.offsets[node]! + ((edge - this.graph.offsets[pair]!) % this.degree(node));
  }

  beginsStep(pair: number): boolean {
    return this.labelling.kripke.moveOfEdge[this.base.offsets[this.nodeOf(pair)]!] !== WITHIN_STEP;
  }

  /** What an accepted fair run meets infinitely often, beside the strong pairs. */
  constraints(): Constraint[] {
    const kept = this.pattern.buchi.promises.map(
      (promise): Constraint =>
        (pair, edge) => {
          const index = Math.floor((edge - this.graph.offsets[pair]!) / this.degree(this.nodeOf(pair)));
          return !this.movesAt(pair)![index]!.postponed.includes(promise);
        },
    );
    const fair = this.labelling.constraints(this.options.side).map(
      (meets): Constraint =>
        (pair, edge) =>
          meets(this.nodeOf(pair), this.baseEdge(edge, pair)),
    );
    return [...kept, ...fair].map((meets) => (pair, edge) => this.ends[pair] === 1 || meets(pair, edge));
  }

  cycles(usable?: EdgeFilter): Cycles {
    const test = (formula: Formula) => {
      const set = this.labelling.bounds(formula)[this.options.side];
      return (pair: number) => set[this.nodeOf(pair)];
    };
    const pairs = this.pattern.pairs.map(({ settles, recurs }) => ({ settles: test(settles), recurs: test(recurs) }));
    return stronglyFairCycles(this.graph, complement(this.ends), this.constraints(), pairs, usable);
  }

  /** The groups of the Kripke structure, once for each move: the move is ours to pick, and the unknowns pick the edge. */
  choices(base: EdgeGroups): EdgeGroups {
    const { offsets, size } = this.graph;
    const ofEdge = new Int32Array(offsets[size]!).fill(NO_CHOICE);
    const [sources, sizes] = [new IntList(), new IntList()];
    const groups = new Map<number, number>();
    for (let pair = 0; pair < size; pair++) {
      for (let edge = offsets[pair]!; edge < offsets[pair + 1]!; edge++) {
        if (this.ends[pair] || (edge - offsets[pair]!) % this.degree(this.nodeOf(pair)) === 0) groups.clear();
        const group = this.ends[pair] ? 0 : base.ofEdge[this.baseEdge(edge, pair)]!;
        if (group === NO_CHOICE) continue;
        if (!groups.has(group)) {
          groups.set(group, sizes.length);
          sources.push(pair);
          sizes.push(this.ends[pair] ? 1 : base.sizes[group]!);
        }
        ofEdge[edge] = groups.get(group)!;
      }
    }
    return { ofEdge, sources: sources.view(), sizes: sizes.view() };
  }

  private search(): { offsets: IntList; targets: IntList; ends: IntList } {
    const { pairs, base, pattern } = this;
    const { side, roots, wantsOneEnd, budget } = this.options;
    const [offsets, targets, ends] = [new IntList(), new IntList(), new IntList()];
    const fair = this.labelling.fair()[side];
    const mayGoAnywhere = side === 'possible' ? this.labelling.kripke.open : undefined;
    const canEnd = pattern.pairs.length === 0;
    for (let i = 0; i < roots.length; i++) pairs.intern(roots[i]!, pattern.buchi.initial);
    offsets.push(0);
    for (let pair = 0; pair < pairs.size && !(wantsOneEnd && ends.length > 0); pair++) {
      const node = pairs.nodes.items[pair]!;
      const moves = fair[node] ? this.movesAt(pair) : [];
      this.stopped ??= pairs.stop(pair, targets.length, budget);
      if (!moves || this.stopped) break;
      if (moves.length > 0 && ((canEnd && moves[0]!.target === Buchi.DONE) || mayGoAnywhere?.[node])) {
        ends.push(pair);
        targets.push(pair);
      } else {
        for (const { target } of moves) {
          for (let edge = base.offsets[node]!; edge < base.offsets[node + 1]!; edge++)
            targets.push(pairs.intern(base.targets[edge]!, target));
        }
      }
      offsets.push(targets.length);
    }
    return { offsets, targets, ends };
  }

  /** A move to `DONE` leaves nothing due, so it is the only one. */
  private movesAt(pair: number): BuchiMove[] | undefined {
    const state = this.pairs.layers.items[pair]!;
    const node = this.nodeOf(pair);
    this.moveTable[state] ??= [];
    return this.moveTable[state][this.classes[node]!] ?? this.workOutMoves(state, node);
  }

  private workOutMoves(state: number, node: number): BuchiMove[] | undefined {
    const moves = this.pattern.buchi.moves(state, (letter) => this.letters[letter]![node] === 1);
    if (!moves) this.stopped = `its automaton has more than ${formatCount(MOST_MOVES)} ways to go on at one point`;
    else {
      this.moveTable[state]![this.classes[node]!] = moves;
      if (moves.length > MANY_MOVES) this.stopped = this.options.budget.stop();
    }
    return moves;
  }

  private degree(node: number): number {
    return this.base.offsets[node + 1]! - this.base.offsets[node]!;
  }
}
