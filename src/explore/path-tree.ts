import type { Graph } from './graph.js';

export type EdgeFilter = (edge: number) => boolean;

/** A path from `start` along `edges`. */
export interface Path {
  start: number;
  edges: number[];
}

const UNSEEN = 0;
const ROOT = -1;

/** Shortest paths from some roots, by a breadth-first search that goes no further than it is asked to. */
export class PathTree {
  /** The edge that first reached each node, plus one. */
  private readonly arrival: Int32Array;
  private readonly queue: Int32Array;
  private reached = 0;
  private expanded = 0;

  constructor(
    private readonly graph: Graph,
    roots: Iterable<number>,
    private readonly usable?: EdgeFilter,
  ) {
    this.arrival = new Int32Array(graph.size);
    this.queue = new Int32Array(graph.size);
    for (const root of roots) this.reach(root, ROOT);
  }

  /** The nearest node that passes the test. */
  nearest(test: (node: number) => unknown): number | undefined {
    for (let index = 0; ; index++) {
      while (index === this.reached) if (!this.expandOne()) return undefined;
      if (test(this.queue[index]!)) return this.queue[index];
    }
  }

  reaches(node: number): boolean {
    while (this.arrival[node] === UNSEEN) if (!this.expandOne()) return false;
    return true;
  }

  pathTo(end: number): Path | undefined {
    if (!this.reaches(end)) return undefined;
    const edges: number[] = [];
    let node = end;
    for (; this.arrival[node] !== ROOT; node = this.graph.sourceOf(edges.at(-1)!)) edges.push(this.arrival[node]! - 1);
    return { start: node, edges: edges.reverse() };
  }

  private expandOne(): boolean {
    if (this.expanded === this.reached) return false;
    const { offsets, targets } = this.graph;
    const node = this.queue[this.expanded++]!;
    for (let edge = offsets[node]!; edge < offsets[node + 1]!; edge++) {
      if (!this.usable || this.usable(edge)) this.reach(targets[edge]!, edge + 1);
    }
    return true;
  }

  private reach(node: number, arrival: number): void {
    if (this.arrival[node] !== UNSEEN) return;
    this.arrival[node] = arrival;
    this.queue[this.reached++] = node;
  }
}
