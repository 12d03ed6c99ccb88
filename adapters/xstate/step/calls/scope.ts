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
export interface CallSpec {
  /** For messages: "The guard mayRetry". */
  readonly culprit: string;
  readonly to: Destination;
  /** What is made of its result: a truth value, an update of the context, or nothing. By default it is taken as it is. */
  readonly gives?: 'truth' | 'update' | 'nothing';
  /** The arguments beside `context` and `event`. */
  readonly extras?: object;
  /** Set where it gets no `context` and `event`. */
  readonly makesContext?: boolean;
}
