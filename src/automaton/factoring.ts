import type { Step } from './step.js';

/** A run of bits in a state, with a meaning of its own. */
export interface Factor {
  /** A region as formulas name it, `context.x`, or a child's name. */
  readonly name: string;
  /** `status` is zero while the machine runs. `other` is what a user would not name, such as the order of timers. */
  readonly kind: 'region' | 'field' | 'child' | 'status' | 'other';
  /** As the options `ignore` and `exact` name it, if it is a field. */
  readonly field?: string | undefined;
  readonly word: number;
  readonly shift: number;
  readonly mask: number;
  /** The names of all its values, where they are known beforehand. */
  readonly values?: readonly string[] | undefined;
}

/** Factors, by index. */
export interface Footprint {
  readonly reads: Set<number>;
  /** Those whose value may change. */
  readonly writes: Set<number>;
}

/** All that one trigger does in a state, and so in every state that agrees with that one on the factors `read`. */
export interface Probe {
  readonly read: readonly number[];
  readonly outcomes: readonly { step: Step; next: Int32Array; written: readonly number[] }[];
  /** Whether there may be further outcomes. */
  readonly hasGap: boolean;
}

/**
 * An automaton's states as factors, and its steps by trigger: an outside event, a child, or the timers of one factor.
 * What a trigger reads and writes is not declared, but seen as it runs.
 */
export interface Factoring {
  readonly factors: readonly Factor[];
  readonly triggers: readonly { readonly isTimer: boolean }[];
  /**
   * What each trigger has read and written in `steps` so far. A timer counts as part of the factor that it belongs to,
   * and waiting for other timers does not count as reading them.
   */
  readonly footprints: readonly Footprint[];
  /** Goes up whenever a footprint grows. */
  readonly growth: number;
  /** Goes up whenever something that the probes and footprints so far took for granted turns out false. */
  readonly epoch: number;
  steps(state: Int32Array, trigger: number, emit: (next: Int32Array, step: Step) => void): void;
  probe(state: Int32Array, trigger: number): Probe;
  /** The factors that decide whether a state is active or a tag present, a field's value, or what is pending. */
  factorsOf(kind: 'state' | 'tag' | 'field' | 'pending', name: string): number[];
  /** A way to see states with these factors alone. */
  projection(kept: ReadonlySet<number>): Projection;
}

export interface Projection {
  /** Takes the timers of the other factors out of a state, so that they hold back none of those that are left. */
  dropOtherTimers(state: Int32Array): void;
  /** For each word, the bits that are kept. */
  readonly masks: Int32Array;
}

export const valueOfFactor = (state: Int32Array, { word, shift, mask }: Factor): number =>
  (state[word]! >> shift) & mask;

export function setFactor(state: Int32Array, { word, shift, mask }: Factor, value: number): void {
  state[word] = (state[word]! & ~(mask << shift)) | (value << shift);
}
