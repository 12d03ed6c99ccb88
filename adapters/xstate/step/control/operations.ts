// XState runs a copy of the machine in which every guard and action is a question to kripkit. These are the questions.

import type { Transition } from '../../../../src/automaton/chart.js';
import type { Write } from '../../chart/configuration.js';
import type { Node } from '../../chart/nodes.js';
import type { ChartSite, Invoke } from '../../chart/rules.js';
import type { Slot } from '../../chart/store.js';

/**
 * An event as XState's control flow sees it. Payloads stay with the host, which numbers them in the order in which they
 * arise: 0 for the event that began the macrostep, and then raised events and outputs.
 */
export interface Cause {
  readonly type: string;
  readonly payload?: number;
  /** Only in the done events that XState makes itself. */
  readonly output?: number | undefined;
}

export type Operation =
  /** What follows depends on the number that this slot held when the macrostep began. */
  | { readonly kind: 'read'; readonly slot: Slot }
  | { readonly kind: 'guard'; readonly guard: unknown; readonly site: ChartSite }
  /** `awaited` are the invokes that start right after this entry action, which may already send to them. */
  | {
      readonly kind: 'action';
      readonly action: unknown;
      readonly site: ChartSite;
      readonly awaited?: readonly Invoke[];
    }
  | { readonly kind: 'invoke' | 'stop'; readonly invokes: readonly Invoke[] }
  | { readonly kind: 'output'; readonly output: unknown; readonly site: ChartSite }
  | { readonly kind: 'fire'; readonly transition: Transition; readonly site: ChartSite }
  | { readonly kind: 'enter'; readonly node: Node }
  /** Whether the regions beside this one were complete when the microstep began. */
  | { readonly kind: 'siblings-complete'; readonly region: Node }
  | Move;

/** The end of a microstep. */
export interface Move {
  readonly kind: 'move';
  readonly writes: readonly Write[];
  /** What else decides how XState goes on: the raised events that wait, and the rest as text. Absent if they are very many. */
  readonly progress: { readonly queue: readonly Cause[]; readonly key: string } | undefined;
}

/** What an action that raises events means to the control flow. */
export interface ActionResult {
  /** Whether XState would have made a new snapshot, which makes it try `always` transitions again. */
  changed: boolean;
  readonly raised: string[];
}

/** A slot's number, a guard's value, an effect, or just `changed` where nothing is raised. */
export type HostAnswer = number | boolean | ActionResult;

export interface ControlHost {
  answer(operation: Operation, cause: Cause): HostAnswer;
}

export interface MacrostepEnd {
  /** `error` is an error event that nothing handles. `inconsistent` is a set of states that cannot be active at once. */
  readonly status: 'active' | 'done' | 'error' | 'inconsistent';
  readonly writes: readonly Write[];
}
