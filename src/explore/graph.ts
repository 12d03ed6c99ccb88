import { IntList } from '../automaton/int-list.js';
import { once } from '../automaton/lazy.js';

/** Sorts the indexes of `keys` by key. Those with key k are `order[offsets[k]]` up to `order[offsets[k + 1]]`. */
function groupBy(keys: Int32Array, keyCount: number): { offsets: Int32Array; order: Int32Array } {
  const offsets = new Int32Array(keyCount + 1);
  for (let i = 0; i < keys.length; i++) offsets[keys[i]! + 1]!++;
  for (let key = 0; key < keyCount; key++) offsets[key + 1]! += offsets[key]!;
  const free = offsets.slice(0, keyCount);
  const order = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) order[free[keys[i]!]!++] = i;
  return { offsets, order };
}

/** A directed multigraph. The edges from node n are numbered from `offsets[n]` up to `offsets[n + 1]`. */
export class Graph {
  readonly size: number;

  constructor(
    readonly offsets: Int32Array,
    readonly targets: Int32Array,
  ) {
    this.size = offsets.length - 1;
  }

  /** The edges into node n are `order[offsets[n]]` up to `order[offsets[n + 1]]`. */
  readonly incoming = once(() => groupBy(this.targets, this.size));

  /** The same graph with every edge turned round. */
  readonly reversed: () => Graph = once(() => {
    const { offsets, order } = groupBy(this.targets, this.size);
    const sources = new Int32Array(this.targets.length);
    for (let node = 0; node < this.size; node++) {
      for (let edge = this.offsets[node]!; edge < this.offsets[node + 1]!; edge++) sources[edge] = node;
    }
    for (let i = 0; i < order.length; i++) order[i] = sources[order[i]!]!;
    return new Graph(offsets, order);
  });

  /** For code that is not hot. */
  edgesFrom(node: number): number[] {
    const first = this.offsets[node]!;
    return Array.from({ length: this.offsets[node + 1]! - first }, (_, i) => first + i);
  }

  /** One for each edge, so a node may come twice. For code that is not hot. */
  successors(node: number): number[] {
    return [...this.targets.subarray(this.offsets[node], this.offsets[node + 1])];
  }

  sourceOf(edge: number): number {
    let [low, high] = [0, this.size - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.offsets[middle]! <= edge) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

/** Collects edges in any order, each with a number of the caller's. */
export class GraphBuilder {
  private readonly sources = new IntList();
  private readonly targets = new IntList();
  private readonly payloads = new IntList();

  add(source: number, target: number, payload: number): void {
    this.sources.push(source);
    this.targets.push(target);
    this.payloads.push(payload);
  }

  build(size: number): { graph: Graph; payloads: Int32Array } {
    const { offsets, order } = groupBy(this.sources.view(), size);
    const inOrder = ({ items }: IntList) => order.map((index) => items[index]!);
    return { graph: new Graph(offsets, inOrder(this.targets)), payloads: inOrder(this.payloads) };
  }
}
