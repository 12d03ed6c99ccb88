import type { InputValues, Step } from '../automaton/step.js';
import type { ActorChanges } from '../automaton/waits.js';
import type { Graph } from '../explore/graph.js';
import type { StateSet } from '../explore/state-set.js';
import type { Start, StateSpace } from '../explore/state-space.js';

export const SCHEMES = ['step', 'ssvv', 'full', 'reduced', 'control'] as const;
export type Scheme = (typeof SCHEMES)[number];

/** What a node says beside its state. */
export interface NodeLabel {
  phase: 'state' | 'event' | 'action';
  event?: string | undefined;
  /** Set if the event is a timer's, and nothing handles it. */
  isIgnored?: true;
  actions?: readonly string[];
  inputs?: InputValues;
  actors?: ActorChanges;
}

export const STATE_LABEL: NodeLabel = { phase: 'state' };

/** The move of an edge that lies within a step. */
export const WITHIN_STEP = -1;

/** A Kripke structure, in which each node and edge remembers where in the state space it came from. */
export interface Kripke {
  scheme: Scheme;
  space: StateSpace;
  graph: Graph;
  starts: readonly Start[];
  /** The metastate of a node. Within a step, the one that the step leads to. Under `control`, the first of them. */
  stateOf(node: number): number;
  labels: readonly NodeLabel[];
  /** An index into `labels`. */
  labelOf(node: number): number;
  moves: readonly Step[];
  /** For each edge, the step that it begins as an index into `moves`, or `WITHIN_STEP`. */
  moveOfEdge: Int32Array;
  /** The nodes that may have more successors than are known. */
  open: StateSet | undefined;
}

export function stepAt(kripke: Kripke, edge: number): Step | undefined {
  const move = kripke.moveOfEdge[edge]!;
  return move === WITHIN_STEP ? undefined : kripke.moves[move];
}

export const labelAt = (kripke: Kripke, node: number): NodeLabel => kripke.labels[kripke.labelOf(node)]!;

export const isCertain = (kripke: Kripke, edge: number): boolean => !stepAt(kripke, edge)?.doubt;

/** Whether two sets of input values agree wherever both speak. */
export function areCompatible(a: InputValues, b: InputValues): boolean {
  return Object.keys(a).every((input) => !Object.hasOwn(b, input) || a[input] === b[input]);
}

export function allValuations(inputs: readonly string[]): InputValues[] {
  return Array.from({ length: 2 ** inputs.length }, (_, bits) =>
    Object.fromEntries(inputs.map((input, i) => [input, ((bits >> i) & 1) === 1])),
  );
}
