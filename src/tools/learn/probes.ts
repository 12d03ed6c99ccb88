import { GraphBuilder } from '../../explore/graph.js';
import type { Lasso } from './lasso-algebra.js';
import type { SampleGraph } from './structure.js';

const PROBES = 64;

/** Gives whole numbers below a bound, the same ones on every run. */
export function seededRandom(): (below: number) => number {
  let state = 0x2545f491;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** A structure of its own, from node 0, for a run that has the labels of these nodes. `shortcuts` make it branch. */
export function unrolled(
  { atoms }: SampleGraph,
  { nodes, loop }: Lasso,
  shortcuts: readonly [number, number][] = [],
): SampleGraph {
  const edges = new GraphBuilder();
  for (const position of nodes.keys()) edges.add(position, position + 1 < nodes.length ? position + 1 : loop, 0);
  for (const [from, to] of shortcuts) edges.add(from, to, 0);
  const labels = atoms.map((set) => Uint8Array.from(nodes, (node) => set[node]!));
  return { graph: edges.build(nodes.length).graph, atoms: labels, met: [] };
}

/** Made-up samples with the labels of real ones. Formulas that differ on one of them do not mean the same. */
export function probes(structure: SampleGraph, branch: boolean): SampleGraph[] {
  const random = seededRandom();
  return Array.from({ length: branch ? PROBES / 2 : PROBES }, () => {
    const length = 1 + random(7);
    const palette = Array.from({ length: 2 + random(4) }, () => random(structure.graph.size));
    const nodes = Array.from({ length }, () => palette[random(palette.length)]!);
    const shortcuts = Array.from({ length: branch ? random(length + 1) : 0 }, (): [number, number] => [
      random(length),
      random(length),
    ]);
    return unrolled(structure, { nodes, loop: random(length) }, shortcuts);
  });
}
