import type { GateLiteral, Gates } from './gates.js';

export interface Latch {
  node: number;
  /** A latch that retiming makes has none. */
  name?: string | undefined;
  next: GateLiteral;
  /** Undefined if it may start either way. */
  initial: number | undefined;
}

/** A synchronous circuit. */
export interface Netlist {
  gates: Gates;
  inputs: readonly { node: number; name: string }[];
  latches: readonly Latch[];
  /** The bad-state outputs are among them. */
  outputs: readonly { literal: GateLiteral; name: string; isBad: boolean }[];
  /** A tick can happen only where all of these are true. */
  constraints: readonly GateLiteral[];
}

/** Every literal that a tick reads. */
export const rootsOf = ({ latches, outputs, constraints }: Netlist): GateLiteral[] => [
  ...constraints,
  ...outputs.map(({ literal }) => literal),
  ...latches.map(({ next }) => next),
];

export function withRoots(netlist: Netlist, change: (root: GateLiteral) => GateLiteral): Netlist {
  return {
    ...netlist,
    latches: netlist.latches.map((latch) => ({ ...latch, next: change(latch.next) })),
    outputs: netlist.outputs.map((output) => ({ ...output, literal: change(output.literal) })),
    constraints: netlist.constraints.map(change),
  };
}
