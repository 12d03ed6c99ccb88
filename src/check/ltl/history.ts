import { IntList } from '../../automaton/int-list.js';
import { cached } from '../../automaton/lazy.js';
import type { Kripke } from '../../convert/kripke.js';
import { Graph } from '../../explore/graph.js';
import { classesOf, type StateSet, statesWhere } from '../../explore/state-set.js';
import { childrenOf, type Formula, subformulas, TRUE } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { type Bounds, exactly, isExact, type Side, sideBySide } from '../bounds.js';
import type { Constraint } from '../fair-cycles.js';
import { Labelling } from '../labelling.js';
import type { LabellingScope } from '../labels.js';
import { Pairs, paddedOffsets } from './pairs.js';
import { isMonitored, pastDepth } from './tense.js';

/** One side of one past operator: `a S b`, `O b`, `H a` or `Y b`. */
interface Monitor {
  kind: Formula['kind'];
  a: StateSet;
  b: StateSet;
}

/** What a monitor knows at a node: the operator's value, and for `Y` the value that it will have next. */
const [IS_TRUE, WILL_BE_TRUE] = [1, 2];

function advance({ kind, a, b }: Monitor, before: number | undefined, node: number): number {
  if (kind === 'Y') return ((before ?? 0) >> 1) | (b[node]! * WILL_BE_TRUE);
  return kind === 'H' ? (before ?? IS_TRUE) & a[node]! : b[node]! | (a[node]! & (before ?? 0));
}

interface Unfolding {
  kripke: Kripke;
  /** The node that each node is a copy of. A copy has the same edges, in the same order. */
  origin: Int32Array;
  truth(monitor: number): StateSet;
}

/** Splits each node by what the monitors can know there. They are deterministic, so the runs stay the same. */
function unfold(earlier: Labelling, monitors: readonly Monitor[]): Unfolding {
  const base = earlier.kripke;
  const classes = classesOf(base.graph.size, [...new Set(monitors.flatMap(({ a, b }) => [a, b]))]).classOf;
  const memories: number[][] = [[]];
  const memoryIds = new Map<string, number>();
  const transitions: number[][] = [[]];
  const memoryAt = (before: number, node: number): number => {
    const row = transitions[before]!;
    if (row[classes[node]!] === undefined) {
      const memory = monitors.map((monitor, i) => advance(monitor, memories[before]![i], node));
      row[classes[node]!] = cached(memoryIds, memory.join(''), () => {
        transitions.push([]);
        return memories.push(memory) - 1;
      });
    }
    return row[classes[node]!]!;
  };

  const pairs = new Pairs(base.graph.size, earlier.plain.graph.size);
  const starts = base.starts.map(({ node, step }) => ({ node: pairs.intern(node, memoryAt(0, node)), step }));
  const [offsets, targets, moves] = [new IntList(), new IntList(), new IntList()];
  offsets.push(0);
  let expanded = 0;
  for (; expanded < pairs.size; expanded++) {
    const stopped = pairs.stop(expanded, targets.length, earlier.options.budget);
    if (stopped) {
      earlier.options.cuts.add(`Following the past operators was cut short: ${stopped}.`);
      break;
    }
    const node = pairs.nodes.items[expanded]!;
    const memory = pairs.layers.items[expanded]!;
    for (let edge = base.graph.offsets[node]!; edge < base.graph.offsets[node + 1]!; edge++) {
      const target = base.graph.targets[edge]!;
      targets.push(pairs.intern(target, memoryAt(memory, target)));
      moves.push(base.moveOfEdge[edge]!);
    }
    offsets.push(targets.length);
  }

  const { size } = pairs;
  const [origin, memoryOf] = [pairs.nodes.view(), pairs.layers.view()];
  const isOpen = (node: number) => node >= expanded || base.open?.[origin[node]!];
  const kripke: Kripke = {
    ...base,
    graph: new Graph(paddedOffsets(offsets, size), targets.view()),
    starts,
    moveOfEdge: moves.view(),
    stateOf: (node) => base.stateOf(origin[node]!),
    labelOf: (node) => base.labelOf(origin[node]!),
    open: base.open || expanded < size ? statesWhere(size, isOpen) : undefined,
  };
  return { kripke, origin, truth: (i) => statesWhere(size, (node) => memories[memoryOf[node]!]![i]! & IS_TRUE) };
}

/** A labelling on which one more level of past operators are true or false of a node. */
class History extends Labelling {
  constructor(
    private readonly earlier: Labelling,
    private readonly unfolding: Unfolding,
    private readonly depth: number,
    private readonly monitored: ReadonlyMap<string, Bounds>,
  ) {
    super(unfolding.kripke, earlier.options);
  }

  override constraints(side: Side): Constraint[] {
    const { origin } = this.unfolding;
    return this.earlier
      .constraints(side)
      .map((meets) => (node, edge) => meets(origin[node]!, this.earlierEdge(node, edge)));
  }

  override hasExactConstraints(): boolean {
    return this.earlier.hasExactConstraints();
  }

  override get plain(): Kripke {
    return this.earlier.plain;
  }

  override withoutHistory(start: number, edges: readonly number[]) {
    return this.earlier.withoutHistory(
      this.unfolding.origin[start]!,
      edges.map((edge) => this.earlierEdge(this.kripke.graph.sourceOf(edge), edge)),
    );
  }

  protected override compute(formula: Formula, scope: LabellingScope): Bounds {
    if (pastDepth(formula) >= this.depth)
      return isMonitored(formula) ? this.monitored.get(print(formula))! : super.compute(formula, scope);
    const { origin } = this.unfolding;
    return sideBySide([this.earlier.bounds(formula, scope)], (set) =>
      statesWhere(origin.length, (node) => set[origin[node]!]),
    );
  }

  private earlierEdge(node: number, edge: number): number {
    return this.earlier.kripke.graph.offsets[this.unfolding.origin[node]!]! + edge - this.kripke.graph.offsets[node]!;
  }
}

function remember(earlier: Labelling, depth: number, formulas: readonly Formula[]): Labelling {
  const monitors: Monitor[] = [];
  const places = formulas.map((formula) => {
    const operands = childrenOf(formula).map((child) => earlier.bounds(child));
    const a = formula.kind === 'O' ? earlier.bounds(TRUE) : operands[0]!;
    const sides: Side[] = operands.every(isExact) ? ['sure'] : ['sure', 'possible'];
    return sides.map((side) => monitors.push({ kind: formula.kind, a: a[side], b: operands.at(-1)![side] }) - 1);
  });
  const unfolding = unfold(earlier, monitors);
  const monitored = formulas.map((formula, i): [string, Bounds] => {
    const [sure, possible] = places[i]!.map(unfolding.truth);
    return [print(formula), possible ? { sure: sure!, possible } : exactly(sure!)];
  });
  return new History(earlier, unfolding, depth, new Map(monitored));
}

/** The past operators of a formula that `withHistory` follows, each once, by their text. */
export function monitoredIn(formula: Formula): Map<string, Formula> {
  const all = pastDepth(formula) > 0 ? subformulas(formula).filter(isMonitored) : [];
  return new Map(all.map((each) => [print(each), each]));
}

/** A labelling whose nodes remember enough of the run from the start to give these past operators a value. */
export function withHistory(base: Labelling, formulas: readonly Formula[]): Labelling {
  let labelling = base;
  for (let depth = 1; ; depth++) {
    const level = formulas.filter((formula) => pastDepth(formula) === depth);
    if (level.length === 0) return labelling;
    labelling = remember(labelling, depth, level);
  }
}
