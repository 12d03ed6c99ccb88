import type { Kripke } from '../../convert/kripke.js';
import { allStates, noStates, type StateSet } from '../../explore/state-set.js';

export interface Partition {
  classOf: Int32Array;
  count: number;
}

/** The classes that lie wholly inside a set of nodes. */
export function classesInside({ classOf, count }: Partition, nodes: StateSet): StateSet {
  const inside = allStates(count);
  for (let node = 0; node < classOf.length; node++) if (!nodes[node]) inside[classOf[node]!] = 0;
  return inside;
}

/** The classes that hold some of the nodes. */
export function classesTouching({ classOf, count }: Partition, nodes: StateSet): StateSet {
  const touching = noStates(count);
  for (let node = 0; node < classOf.length; node++) if (nodes[node]) touching[classOf[node]!] = 1;
  return touching;
}

export const nodesOf = ({ classOf }: Partition, classes: StateSet): StateSet =>
  Uint8Array.from(classOf, (each) => classes[each]!);

/** The control state of each node, as the user knows it. Parallel regions are joined by ` + `. */
export function stateNamer({ space, stateOf }: Kripke): (node: number) => string {
  const { of } = space.controlStates();
  const names: string[] = [];
  return (node) => {
    const state = stateOf(node);
    names[of[state]!] ??= space.automaton.leaves(space.state(state)).join(' + ');
    return names[of[state]!]!;
  };
}
