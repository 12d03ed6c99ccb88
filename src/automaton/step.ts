import type { Transition } from './chart.js';
import type { Fault, Remark } from './facts.js';
import type { ActorChanges, TimerChanges } from './waits.js';

export interface StepEvent {
  readonly type: string;
  readonly [field: string]: unknown;
}

/** Values for some inputs. Those left out may be anything. */
export type InputValues = Readonly<Record<string, boolean>>;

/** Marks a step that is taken only if unknowns turn out a certain way. */
export interface Doubt {
  /** The steps from one state that share a trigger are the outcomes of one event, and unknowns choose among them. */
  trigger: string;
  /** Whether every outcome is a step. False if the event might fire nothing. */
  exhaustive: boolean;
  /** Set where another timer may be due first. `besides` is the doubt that is left once time is counted. */
  race?: { besides: Doubt | undefined };
}

/**
 * The doubt for the firing of a timer, in a state from which more than one may be the next to fire. A verdict that
 * rests on it is `assumed`, unless the automaton has `timers`, by which the explorer counts time and takes it off.
 */
export const raceDoubt = (besides?: Doubt): Doubt => ({ trigger: 'timers', exhaustive: true, race: { besides } });

/**
 * One event handled to completion, apart from the states before and after. The explorer keeps each distinct
 * object for good and tells steps apart by identity, so an adapter must hand out the same object for equal steps.
 */
export interface Step {
  /** Absent at the start, and in Kripke models. Unknown payload fields are left out. */
  readonly event?: StepEvent | undefined;
  /** The event in plain words, where its type is synthetic. */
  readonly label?: string | undefined;
  /** The step is taken under any of these input values: a disjunctive normal form. `ANY_INPUTS` if it reads none. */
  readonly when: readonly InputValues[];
  /** In the order performed. */
  readonly actions: readonly string[];
  /** How many of the last actions are the entry actions of the state after the step. */
  readonly entryActions?: number;
  /** In the order fired. */
  readonly transitions: readonly Transition[];
  /** States that are entered during the step. Only those that it leaves again need be listed. */
  readonly visits?: readonly string[];
  /** The timers and promises (see `Automaton.pending`) that the step fires, settles, restarts or cancels. */
  readonly settles?: readonly string[];
  readonly timers?: TimerChanges | undefined;
  readonly actors?: ActorChanges | undefined;
  readonly doubt?: Doubt | undefined;
  readonly fault?: Fault | undefined;
  readonly remarks?: readonly Remark[] | undefined;
}

export const ANY_INPUTS: readonly InputValues[] = [{}];

/** Whether it is a timer whose event nothing handles. An event from outside is then no step at all. */
export const isIgnoredTimer = ({ timers, transitions }: Partial<Pick<Step, 'timers' | 'transitions'>>): boolean =>
  timers?.fired !== undefined && transitions?.length === 0;
