import { IntList } from '../../automaton/int-list.js';
import { VectorTable } from '../../automaton/vector-table.js';
import { type Budget, formatCount } from '../../explore/budget.js';

const MOST_DENSE_CELLS = 2 ** 25;
const MOST_DENSE_LAYERS = 4096;
/** Edges are numbered with 32-bit integers, in lists that double. */
const MOST_EDGES = 2 ** 28;
/** However low the limit on states is, a product may be this large. */
const [FEWEST_PAIRS, PAIRS_PER_NODE] = [100_000, 16];
const PAIRS_BETWEEN_POLLS = 1024;

/** Numbers the pairs of a node and a small number, its layer, in order of arrival. */
export class Pairs {
  readonly nodes = new IntList();
  readonly layers = new IntList();
  /** The first layers have an array each, of ids plus one. The rest, if there are many, are hashed. */
  private readonly dense: (Int32Array | undefined)[] = [];
  private readonly denseLayers: number;
  private readonly sparse = new VectorTable(2);
  private readonly sparseIds = new IntList();
  private readonly key = new Int32Array(2);

  /** `plainCount` is the number of nodes before any were split for past operators. */
  constructor(
    private readonly nodeCount: number,
    private readonly plainCount: number,
  ) {
    this.denseLayers = Math.min(MOST_DENSE_LAYERS, Math.max(2, MOST_DENSE_CELLS / nodeCount));
  }

  get size(): number {
    return this.nodes.length;
  }

  intern(node: number, layer: number): number {
    if (layer >= this.denseLayers) return this.internSparse(node, layer);
    this.dense[layer] ??= new Int32Array(this.nodeCount);
    const ids = this.dense[layer];
    if (ids[node] === 0) ids[node] = this.add(node, layer) + 1;
    return ids[node]! - 1;
  }

  /**
   * Why a search must end before it expands this pair, if it must, as a clause. A few passes over the graph
   * are always allowed, as they are for CTL, so that an interrupted search still shows what it found.
   */
  stop(pair: number, edges: number, budget: Budget): string | undefined {
    if (edges > MOST_EDGES) return 'there are too many steps to hold';
    if (pair % PAIRS_BETWEEN_POLLS !== 0 || pair < 3 * this.plainCount + PAIRS_BETWEEN_POLLS) return undefined;
    const most = Math.max(budget.limits.maxStates, PAIRS_PER_NODE * this.plainCount, FEWEST_PAIRS);
    if (pair > most) return `it passed the limit of ${formatCount(most)} states`;
    return budget.stop(() => `${formatCount(this.size)} pairs of a state and a part of the formula`);
  }

  private internSparse(node: number, layer: number): number {
    this.key[0] = node;
    this.key[1] = layer;
    const index = this.sparse.intern(this.key);
    if (index === this.sparseIds.length) this.sparseIds.push(this.add(node, layer));
    return this.sparseIds.items[index]!;
  }

  private add(node: number, layer: number): number {
    this.nodes.push(node);
    this.layers.push(layer);
    return this.nodes.length - 1;
  }
}

/** The offsets of a graph of `size` nodes, of which only the first have been given their edges. */
export function paddedOffsets(offsets: IntList, size: number): Int32Array {
  const padded = new Int32Array(size + 1).fill(offsets.items[offsets.length - 1]!);
  padded.set(offsets.view());
  return padded;
}
