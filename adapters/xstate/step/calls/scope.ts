import type { Unknown } from '../../../../src/automaton/unknown.js';
import type { Answer, Arguments, UserFunction } from '../../../../src/code/live/index.js';
import type { ChartSite } from '../../chart/rules.js';
import type { MachineActor } from '../actors/machine-actor.js';
import type { Destination } from '../notes/influence.js';

/** The event that a function is called for, and where the function is written. */
export interface CallScope {
  readonly actor: MachineActor;
  readonly event: unknown;
  readonly site: ChartSite;
}

/** How to call one kind of function. */
export interface CallSpec<T> {
  /** For messages: "The guard mayRetry". */
  readonly culprit: string;
  readonly to: Destination;
  /** Runs it over arguments that may hold unknowns. */
  readonly run: (fn: UserFunction, args: Arguments, params: unknown) => Answer<T>;
  /** The arguments beside `context` and `event`, made anew for each attempt. On a `trial` they must have no effect. */
  readonly extras?: (trial: boolean) => Arguments;
  readonly withoutTrial?: boolean;
  /** What else the function hands out, beside its result. */
  readonly products?: () => unknown;
  /** The result to go on with when nothing is known of it. */
  readonly fallback?: (unknown: Unknown) => T;
}
