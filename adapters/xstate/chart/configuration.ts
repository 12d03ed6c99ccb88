import type { SequenceTable } from '../../../src/automaton/sequence-table.js';
import type { Snapshot, StateNode, StateValue } from './internals.js';
import { covers, isLeaf, type Node, type Region } from './nodes.js';
import { type Slot, type SlotLayout, type Store, valueIn } from './store.js';
import { isWithin } from './tree.js';

export type Write = readonly [slot: Slot, value: number];

/** Whether a state has an end at all, as `onDone` means it. */
export function canComplete({ type, children }: Node): boolean {
  if (type === 'parallel') return children.every(canComplete);
  return type === 'final' || children.some((child) => child.type === 'final');
}

/** Translates between an actor's slots and the control part of an XState snapshot. */
export class Configuration {
  readonly regions: readonly Region[];
  /** For each history state, the list of states that it remembers. */
  readonly history = new Map<Node, Slot>();
  /**
   * XState tries `always` transitions leaf by leaf, oldest first, so that order is part of the state. The slot lists the
   * leaves that have any, or just the state that they inherit them from when that is the same for all.
   */
  readonly order: Slot | undefined;
  private readonly byDefinition: Map<StateNode, Node>;

  constructor(
    readonly nodes: readonly Node[],
    layout: SlotLayout,
    private readonly lists: SequenceTable,
  ) {
    this.byDefinition = new Map(nodes.map((node) => [node.definition, node]));
    this.regions = [...new Set(nodes.map((node) => node.region))];
    for (const node of nodes) {
      node.alwaysOwner = node.definition.always?.length ? node : node.parent?.alwaysOwner;
      if (node.definition.type === 'history') this.history.set(node, layout.whole());
    }
    if (this.regions.length > 1 && nodes.some((node) => node.alwaysOwner)) this.order = layout.whole();
  }

  nodeOf(definition: StateNode): Node {
    return this.byDefinition.get(definition)!;
  }

  /** In document order. */
  active(words: ArrayLike<number>): Node[] {
    return this.nodes.filter((node) => covers(node, valueIn(words, node.region.slot)));
  }

  /** Whether a state has reached its end, as `onDone` means it. */
  isComplete(node: Node, store: Store): boolean {
    if (node.definition.type === 'parallel') return node.children.every((child) => this.isComplete(child, store));
    if (node.definition.type !== 'compound') return node.definition.type === 'final';
    const end = node.region.ends[store.get(node.region.slot) - 1];
    return end?.parent === node && end.definition.type === 'final';
  }

  stateValue(words: ArrayLike<number>, node = this.nodes[0]!): StateValue {
    const active = node.children.filter((child) => covers(child, valueIn(words, child.region.slot)));
    if (node.definition.type === 'compound' && active[0] && isLeaf(active[0])) return active[0].definition.key;
    return Object.fromEntries(active.map((child) => [child.definition.key, this.stateValue(words, child)]));
  }

  toSnapshot(words: readonly number[], blank: Snapshot): Snapshot {
    const listed = (slot: Slot) => this.lists.read(valueIn(words, slot)).map((index) => this.nodes[index]!);
    const ordered = new Set<Node>();
    for (const leaf of this.order ? listed(this.order) : []) {
      // Regions stay in document order, and a leaf may be a region.
      if (leaf.parent?.definition.type === 'parallel') {
        for (const sibling of leaf.parent.children) if (sibling.index < leaf.index) ordered.add(sibling);
      }
      ordered.add(leaf);
    }
    for (const node of this.active(words)) ordered.add(node);
    const remembered = [...this.history].filter(([, slot]) => valueIn(words, slot) !== 0);
    return {
      ...blank,
      status: 'active',
      value: this.stateValue(words),
      _nodes: Array.from(ordered, (node) => node.definition),
      historyValue: Object.fromEntries(
        remembered.map(([node, slot]) => [node.definition.id, listed(slot).map((each) => each.definition)]),
      ),
    };
  }

  /** Each region's number. Undefined if no statechart can be in these states at once. */
  regionNumbers(snapshot: Snapshot): Map<Slot, number> | undefined {
    const numbers = new Map(this.regions.map((region) => [region.slot, 0]));
    const active = new Set(snapshot._nodes.map((definition) => this.nodeOf(definition)));
    for (const node of active) {
      const needed = node.definition.type === 'compound' ? 1 : node.children.length;
      if (node.children.filter((child) => active.has(child)).length !== needed) return undefined;
      if (node.definition.type === 'history' || (node.parent && !active.has(node.parent))) return undefined;
      if (node.definition.type !== 'compound') numbers.set(node.region.slot, node.first);
    }
    return numbers;
  }

  historyWrite(node: Node, snapshot: Snapshot): Write {
    const { historyValue } = snapshot;
    const remembered = Object.hasOwn(historyValue, node.definition.id) ? historyValue[node.definition.id]! : [];
    const indexes = remembered.map((definition) => this.nodeOf(definition).index).sort((a, b) => a - b);
    return [this.history.get(node)!, this.lists.intern(indexes)];
  }

  orderNumber(snapshot: Snapshot): number {
    if (snapshot.status !== 'active') return 0;
    // Neighbours that try the same transitions are interchangeable.
    const runs: Node[][] = [];
    for (const leaf of snapshot._nodes.map((definition) => this.nodeOf(definition))) {
      if (!isLeaf(leaf) || !leaf.alwaysOwner) continue;
      if (runs.at(-1)?.[0]?.alwaysOwner === leaf.alwaysOwner) runs.at(-1)!.push(leaf);
      else runs.push([leaf]);
    }
    if (runs.length === 1) return this.lists.intern([runs[0]![0]!.alwaysOwner!.index]);
    return this.lists.intern(runs.flatMap((run) => run.map((leaf) => leaf.index).sort((a, b) => a - b)));
  }

  /** The state that a number of the order slot names in place of its leaves, if it does. */
  soleOwner(orderNumber: number): Node | undefined {
    return this.lists.length(orderNumber) === 1 ? this.nodes[this.lists.read(orderNumber)[0]!] : undefined;
  }

  slotsWithin(ancestor: Node): Slot[] {
    return this.nodes.filter((node) => isWithin(node, ancestor)).map((node) => node.region.slot);
  }
}
