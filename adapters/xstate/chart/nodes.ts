import type { ConfigPath } from '../../../src/automaton/source.js';
import type { StateNode } from './internals.js';
import type { Slot, SlotLayout } from './store.js';

/**
 * A state with its place in the words. The root and each child of a parallel state head a region, whose slot numbers
 * the deepest active state of the region, or is 0.
 */
export interface Node {
  /** In document order. */
  readonly index: number;
  readonly definition: StateNode;
  readonly key: string;
  readonly type: StateNode['type'];
  readonly parent: Node | undefined;
  /** Without history states. */
  readonly children: Node[];
  readonly histories: Node[];
  readonly path: ConfigPath;
  readonly region: Region;
  /** The state is active when its region's number is in this range. */
  readonly first: number;
  last: number;
  /** The nearest of it and its ancestors that has `always` transitions. */
  alwaysOwner: Node | undefined;
}

export interface Region {
  readonly slot: Slot;
  /** The leaves and parallel states, at their numbers less one. */
  readonly ends: Node[];
}

function countEnds(definition: StateNode): number {
  if (definition.type === 'history') return 0;
  if (definition.type !== 'compound') return 1;
  return Object.values(definition.states).reduce((sum, child) => sum + countEnds(child), 0);
}

export function buildNodes(root: StateNode, layout: SlotLayout): Node[] {
  const nodes: Node[] = [];
  const build = (definition: StateNode, parent: Node | undefined): void => {
    const isHistory = definition.type === 'history';
    const headsRegion = !parent || (parent.definition.type === 'parallel' && !isHistory);
    const region = headsRegion ? { slot: layout.small(countEnds(definition) || 1), ends: [] } : parent.region;
    const node: Node = {
      index: nodes.length,
      definition,
      key: definition.key,
      type: definition.type,
      parent,
      children: [],
      histories: [],
      path: parent ? [...parent.path, 'states', definition.key] : [],
      region,
      first: region.ends.length + 1,
      last: 0,
      alwaysOwner: undefined,
    };
    nodes.push(node);
    (isHistory ? parent?.histories : parent?.children)?.push(node);
    if (!isHistory && definition.type !== 'compound') region.ends.push(node);
    const ownLast = region.ends.length;
    for (const child of Object.values(definition.states)) build(child, node);
    node.last = definition.type === 'compound' ? region.ends.length : ownLast;
  };
  build(root, undefined);
  return nodes;
}

export function isLeaf({ definition }: Node): boolean {
  return definition.type === 'atomic' || definition.type === 'final';
}

/** Whether a region's number says that the state is active. */
export function covers(node: Node, number: number): boolean {
  return number >= node.first && number <= node.last;
}
