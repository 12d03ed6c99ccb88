import { IntList } from '../automaton/int-list.js';
import { cached, once } from '../automaton/lazy.js';
import { type FairCycles, fairCycles } from '../check/fair-cycles.js';
import type { Labelling } from '../check/labelling.js';
import { WITHIN_STEP } from '../convert/kripke.js';
import type { EdgeFilter } from '../explore/path-tree.js';
import type { StateSet } from '../explore/state-set.js';
import type { Formula } from '../logic/formula.js';
import { fairCycleThrough } from './cycle.js';
import type { Stage } from './plan.js';
import type { Run } from './run.js';

/** A formula that is true after `at` edges of a run: just `here`, at every node `before`, or for `ever` after. */
export interface Claim {
  at: number;
  formula: Formula;
  span: 'here' | 'before' | 'ever';
}

export interface Proof {
  run: Run;
  claims: Claim[];
}

const NONE = -1;

/** A stage's part of the search. */
interface Layer {
  id: number;
  stage: Stage;
  where: StateSet;
  /** For each node that has been reached: the layer it was reached from plus two, and the edge or `NONE`. */
  from: Int32Array;
  via: Int32Array;
  cycles(): FairCycles;
}

/** A breadth-first search over pairs of a node and a stage, so that the whole path is shortest, not just each leg. */
class Search {
  private readonly layers: Layer[] = [];
  private readonly layerOf = new Map<Stage, Layer>();
  /** Entries of four numbers: layer, node, previous layer, edge. `later` ones cost one more step. */
  private now = new IntList();
  private later = new IntList();

  constructor(
    private readonly labelling: Labelling,
    private readonly usable: EdgeFilter | undefined,
  ) {}

  /** A finite proof if there is one, and otherwise the nearest cycle. */
  run(plan: Stage, starts: readonly number[]): Proof | undefined {
    let nearestCycle: [Layer, number] | undefined;
    for (const node of starts) this.offer(this.now, plan, node, NONE, NONE);
    for (; this.now.length > 0; [this.now, this.later] = [this.later, new IntList()]) {
      for (let i = 0; i < this.now.length; i += 4) {
        const { items } = this.now;
        const [layer, node] = [this.layers[items[i]!]!, items[i + 1]!];
        if (layer.from[node]) continue;
        layer.from[node] = items[i + 2]! + 2;
        layer.via[node] = items[i + 3]!;
        if (layer.stage.kind === 'claim') return this.proofEndingAt(layer, node);
        if (layer.stage.kind !== 'forever') this.advance(layer, node);
        else if (nearestCycle) continue;
        else if (layer.cycles().nodes[node]) nearestCycle = [layer, node];
        else this.follow(layer, node, layer.stage);
      }
    }
    return nearestCycle && this.proofEndingAt(...nearestCycle);
  }

  private advance(layer: Layer, node: number): void {
    const { stage } = layer;
    const stay = (onward: Stage) => this.offer(this.now, onward, node, layer.id, NONE);
    if (stage.kind === 'either') stage.options.forEach(stay);
    if (stage.kind === 'both' || stage.kind === 'until') stay(stage.onward);
    if (stage.kind === 'next') this.follow(layer, node, stage.onward);
    if (stage.kind === 'until' && this.labelling.bounds(stage.hold).sure[node]) this.follow(layer, node, stage);
  }

  private follow(layer: Layer, node: number, onward: Stage): void {
    const { graph, moveOfEdge } = this.labelling.kripke;
    for (let edge = graph.offsets[node]!; edge < graph.offsets[node + 1]!; edge++) {
      if (this.usable && !this.usable(edge)) continue;
      this.offer(
        moveOfEdge[edge] === WITHIN_STEP ? this.now : this.later,
        onward,
        graph.targets[edge]!,
        layer.id,
        edge,
      );
    }
  }

  private offer(queue: IntList, stage: Stage, node: number, from: number, edge: number): void {
    const layer = this.layerOf.get(stage) ?? this.newLayer(stage);
    if (!layer.where[node] || layer.from[node] || !this.labelling.fair().sure[node]) return;
    queue.push(layer.id);
    queue.push(node);
    queue.push(from);
    queue.push(edge);
  }

  private newLayer(stage: Stage): Layer {
    const { labelling } = this;
    const { graph } = labelling.kripke;
    const where = labelling.bounds(stage.formula).sure;
    const cycles = once(() => fairCycles(graph, where, labelling.constraints('sure'), this.usable));
    const layer = {
      id: this.layers.length,
      stage,
      where,
      cycles,
      from: new Int32Array(graph.size),
      via: new Int32Array(graph.size),
    };
    this.layers.push(layer);
    return cached(this.layerOf, stage, () => layer);
  }

  private proofEndingAt(last: Layer, end: number): Proof {
    const { graph } = this.labelling.kripke;
    const edges: number[] = [];
    const claims: Claim[] = [];
    let node = end;
    // Walking backwards, `at` first counts the edges that come after a claim.
    for (let layer: Layer | undefined = last, after: Layer | undefined; layer; ) {
      const { stage }: Layer = layer;
      const [from, edge]: [number, number] = [layer.from[node]! - 2, layer.via[node]!];
      const at = edges.length;
      if (stage.kind === 'claim') claims.push({ at, formula: stage.formula, span: 'here' });
      if (stage.kind === 'both') claims.push({ at, formula: stage.claimed, span: 'here' });
      if (stage.kind === 'until' && after !== layer && from === layer.id)
        claims.push({ at, formula: stage.hold, span: 'before' });
      if (stage.kind === 'forever' && from !== layer.id) claims.push({ at, formula: stage.hold, span: 'ever' });
      if (edge !== NONE) {
        edges.push(edge);
        node = graph.sourceOf(edge);
      }
      [after, layer] = [layer, this.layers[from]];
    }
    edges.reverse();
    const cycle =
      last.stage.kind === 'forever'
        ? fairCycleThrough(graph, last.cycles(), end, this.labelling.constraints('sure'), this.usable)
        : undefined;
    return {
      run: { start: node, edges: edges.concat(cycle ?? []), loop: cycle ? edges.length : null },
      claims: claims.reverse().map((claim) => ({ ...claim, at: edges.length - claim.at })),
    };
  }
}

/** The shortest run from one of `starts`, on edges that are `usable`, that carries out a plan. */
export function findProof(
  labelling: Labelling,
  plan: Stage,
  starts: readonly number[],
  usable?: EdgeFilter,
): Proof | undefined {
  return new Search(labelling, usable).run(plan, starts);
}
