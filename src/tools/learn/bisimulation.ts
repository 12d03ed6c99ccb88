// Partition refinement in rounds. Only nodes with a successor that moved in the last round are looked at again.
import { cached } from '../../automaton/lazy.js';
import { formatCount } from '../../automaton/words.js';
import type { Budget } from '../../explore/budget.js';
import { keepWithin } from '../../explore/stopped.js';
import { colourOf, labelClasses, type SampleGraph } from './structure.js';

const NODES_BETWEEN_POLLS = 4096;

/** The classes of bisimilar nodes. Edges match only if they meet the same fairness constraints. */
export class Bisimulation {
  readonly classOf: Int32Array;
  private readonly sizes: number[];
  /** For each class, the one that it split from, and in which round. */
  private readonly origins: { parent: number; round: number }[];

  constructor(
    private readonly structure: SampleGraph,
    private readonly budget: Budget,
  ) {
    const { classOf, count } = labelClasses(structure);
    this.classOf = classOf;
    this.sizes = new Array<number>(count).fill(0);
    this.origins = this.sizes.map((_, parent) => ({ parent, round: 0 }));
    for (const each of classOf) this.sizes[each]!++;

    const { offsets, targets: predecessors } = structure.graph.reversed();
    const queuedIn = new Int32Array(classOf.length);
    let unsettled = Array.from(classOf.keys());
    for (let round = 1; unsettled.length > 0; round++) {
      const moved = this.refine(unsettled, round);
      unsettled = [];
      for (const node of moved) {
        for (const predecessor of predecessors.subarray(offsets[node]!, offsets[node + 1]!)) {
          if (queuedIn[predecessor] !== round) unsettled.push(predecessor);
          queuedIn[predecessor] = round;
        }
      }
    }
  }

  get count(): number {
    return this.sizes.length;
  }

  /** Nodes share a class after a round when no formula that looks that many steps ahead tells them apart. */
  classAfter(node: number, round: number): number {
    let found = this.classOf[node]!;
    while (this.origins[found]!.round > round) found = this.origins[found]!.parent;
    return found;
  }

  private signature(node: number): string {
    const { structure, classOf } = this;
    const arrows = structure.graph
      .edgesFrom(node)
      .map((edge) => `${classOf[structure.graph.targets[edge]!]} ${colourOf(structure, edge)}`);
    return [...new Set(arrows)].sort().join();
  }

  /** Splits the classes of these nodes, and returns the nodes that got a new one. */
  private refine(unsettled: readonly number[], round: number): number[] {
    const byClass = new Map<number, Map<string, number[]>>();
    unsettled.forEach((node, index) => {
      if (index % NODES_BETWEEN_POLLS === 0)
        keepWithin(this.budget, () => `${formatCount(this.count)} classes of states`);
      if (this.sizes[this.classOf[node]!] === 1) return;
      const bySignature = cached(byClass, this.classOf[node]!, () => new Map<string, number[]>());
      cached(bySignature, this.signature(node), () => []).push(node);
    });
    return [...byClass].flatMap(([parent, bySignature]) => {
      const groups = [...bySignature.values()].sort((a, b) => b.length - a.length);
      const someStay = groups.reduce((sum, { length }) => sum + length, 0) < this.sizes[parent]!;
      return groups.slice(someStay ? 0 : 1).flatMap((group) => {
        for (const node of group) this.classOf[node] = this.count;
        this.sizes[parent]! -= group.length;
        this.sizes.push(group.length);
        this.origins.push({ parent, round });
        return group;
      });
    });
  }
}
