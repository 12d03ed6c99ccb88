// Bisimulation by partition refinement (Moore). States that differ only in how objects came about are one.
import { cached } from '../../../src/automaton/lazy.js';

export interface Node {
  /** Equal for nodes that look the same. */
  readonly label: string;
  readonly edges: readonly { step: object; to: number }[];
}

/** The class of each node. Classes are numbered in the order of their first nodes. */
export function classesOf(nodes: readonly Node[]): number[] {
  const number = <Key>(ids: Map<Key, number>, key: Key) => cached(ids, key, () => ids.size);
  const [steps, labels] = [new Map<object, number>(), new Map<string, number>()];
  let classes = nodes.map(({ label }) => number(labels, label));
  for (let count = labels.size; count < nodes.length; ) {
    const signatures = new Map<string, number>();
    const old = classes;
    classes = nodes.map(({ edges }, i) => {
      const moves = new Set(edges.map(({ step, to }) => `${number(steps, step)}>${old[to]}`));
      return number(signatures, `${old[i]} ${[...moves].sort()}`);
    });
    if (signatures.size === count) break;
    count = signatures.size;
  }
  return classes;
}
