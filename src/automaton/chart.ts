import type { Locate } from './source.js';

/** A state as the user wrote it. */
export interface ControlState {
  /** The path from the root, as formulas name it: `form.editing`, `p0.eating`, `worker.busy`. */
  name: string;
  /** Other names that a formula may use: for a constant, its value. */
  aliases?: readonly string[];
  parent?: string | undefined;
  /** A `component` is a member of a network or a child actor. Neither it nor `history` can be unreachable. */
  kind: 'atomic' | 'compound' | 'parallel' | 'history' | 'component';
  /** Entered by default when its parent is. */
  initial: boolean;
  final: boolean;
  /** Set where it is not final, and yet seems meant as an end, so that stopping there deserves no warning. */
  mayEnd?: boolean;
  entry: readonly string[];
  /** Set where being unreachable deserves only a warning, as for an enum member that is never assigned. */
  optional?: boolean;
  locate: Locate;
}

/** A transition as the user wrote it. */
export interface Transition {
  /** Unique in the model, and the same each time that the model is instantiated. */
  id: string;
  /** A state's name, or '' for the root. */
  from: string;
  /** Empty when it has no target. */
  to: readonly string[];
  /** The event type. '' for an eventless transition and for the arrows of a Kripke model. */
  event: string;
  /** The trigger in plain words, where the event type is synthetic: `after 500 ms`, `pay fails`, `always`. */
  label?: string | undefined;
  guard?: string | undefined;
  actions: readonly string[];
  /** The network member or child actor that it belongs to. */
  component?: string | undefined;
  locate: Locate;
}

/** The machine as written, without its memory. Parents come before their children. */
export interface Chart {
  states: readonly ControlState[];
  transitions: readonly Transition[];
}
