import type { Labelling } from '../../check/labelling.js';
import { type Graph, GraphBuilder } from '../../explore/graph.js';
import { classesOf, isFull, noStates, type StateSet } from '../../explore/state-set.js';

/** A Kripke structure cut down to what a formula over some atoms can see. A fair run starts at every node. */
export interface SampleGraph {
  graph: Graph;
  /** Where each atom is true. */
  atoms: readonly StateSet[];
  /** For each fairness constraint, the edges that meet it. */
  met: readonly Uint8Array[];
}

/** The task of separation: a formula must be true at every good node, and false at some node of each bad group. */
export interface Arena extends SampleGraph {
  good: readonly number[];
  bad: readonly (readonly number[])[];
}

export const DROPPED = -1;

/** The constraints that an edge meets, as a key. */
export const colourOf = ({ met }: SampleGraph, edge: number): string => met.map((edges) => edges[edge]).join('');

/** Merges the nodes that share an image, which must agree on every atom, and leaves out those that are `DROPPED`. */
export function mapNodes(structure: SampleGraph, imageOf: Int32Array, count: number): SampleGraph {
  const { offsets, targets, size } = structure.graph;
  const edges = new GraphBuilder();
  const original = new Int32Array(count).fill(DROPPED);
  for (let node = 0; node < size; node++) {
    const image = imageOf[node]!;
    if (image === DROPPED || original[image] !== DROPPED) continue;
    original[image] = node;
    const seen = new Set<number | string>();
    for (let edge = offsets[node]!; edge < offsets[node + 1]!; edge++) {
      const target = imageOf[targets[edge]!]!;
      const key = structure.met.length ? `${target} ${colourOf(structure, edge)}` : target;
      if (target !== DROPPED && !seen.has(key)) edges.add(image, target, edge);
      seen.add(key);
    }
  }
  const { graph, payloads } = edges.build(count);
  return {
    graph,
    atoms: structure.atoms.map((set) => Uint8Array.from(original, (node) => set[node]!)),
    met: structure.met.map((set) => Uint8Array.from(payloads, (edge) => set[edge]!)).filter((set) => !isFull(set)),
  };
}

/** The nodes of a labelling from which a fair run starts, with the place that each of them gets. */
export function fairPart(
  labelling: Labelling,
  atoms: readonly StateSet[],
): { structure: SampleGraph; nodeOf: Int32Array } {
  const { graph } = labelling.kripke;
  const met = labelling.constraints('sure').map((meets) => {
    const edges = new Uint8Array(graph.targets.length);
    for (let node = 0; node < graph.size; node++) {
      for (let edge = graph.offsets[node]!; edge < graph.offsets[node + 1]!; edge++) edges[edge] = +meets(node, edge);
    }
    return edges;
  });
  let count = 0;
  const nodeOf = Int32Array.from(labelling.fair().sure, (isFair) => (isFair ? count++ : DROPPED));
  return { structure: mapNodes({ graph, atoms, met }, nodeOf, count), nodeOf };
}

/** The structures side by side, with the first node of each. Each keeps its own notion of fairness. */
export function sideBySide(parts: readonly SampleGraph[]): { structure: SampleGraph; firstNodes: number[] } {
  const edges = new GraphBuilder();
  let size = 0;
  const firstNodes = parts.map(({ graph }) => {
    for (let node = 0; node < graph.size; node++) {
      for (const edge of graph.edgesFrom(node)) edges.add(size + node, size + graph.targets[edge]!, 0);
    }
    size += graph.size;
    return size - graph.size;
  });
  const { graph } = edges.build(size);
  const atoms = parts[0]!.atoms.map(() => noStates(size));
  const constraints = parts.reduce((most, { met }) => Math.max(most, met.length), 0);
  const met = Array.from({ length: constraints }, () => new Uint8Array(graph.targets.length).fill(1));
  parts.forEach((part, index) => {
    const first = firstNodes[index]!;
    for (const [atom, set] of part.atoms.entries()) atoms[atom]!.set(set, first);
    for (const [constraint, set] of part.met.entries()) met[constraint]!.set(set, graph.offsets[first]!);
  });
  return { structure: { graph, atoms, met }, firstNodes };
}

/** Numbers the combinations of atoms that occur, and gives each node's. */
export const labelClasses = ({ graph, atoms }: SampleGraph) => classesOf(graph.size, atoms);
