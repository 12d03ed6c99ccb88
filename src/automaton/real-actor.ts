import type { InputValues, StepEvent } from './step.js';

/** What a real actor did in one step. */
export interface Observation {
  /** Why the step could not be taken at all. */
  obstacle: string | undefined;
  firedTransition: boolean;
  actions: string[];
  /** Named actions that cannot be seen to happen, though their effects can. */
  unseenActions: ReadonlySet<string>;
  leaves: string[];
  /** Without the names of the children that they belong to. */
  childLeaves: string[];
  context: Record<string, unknown>;
  /** Present if the actor has crashed. */
  crash: { error: unknown } | undefined;
}

/** The machine as its own library runs it, driven one step at a time. `inputs` say how unknown guards turn out. */
export interface RealActor {
  start(input: unknown, inputs: InputValues): Observation;
  step(event: StepEvent, label: string | undefined, inputs: InputValues): Observation;
  /** Lets the clock run to so many milliseconds after the start, or says what happens before then. */
  waitUntil(time: number): string | undefined;
  stop(): void;
}
