// What an adapter tells of the things that a machine waits for: timers, and actors such as promises.

export interface PendingTimer {
  /** Unique among the timers of one state. */
  readonly name: string;
  /** Whole milliseconds from its start to its deadline. Undefined where that is unknown. */
  readonly length: number | undefined;
}

/** What a step does to the timers that were pending before it, by the names that they had then. */
export interface TimerChanges {
  /** The one whose deadline begins the step. */
  readonly fired?: string | undefined;
  /** Those that it fires, cancels or restarts. */
  readonly ended: readonly string[];
}

export const ACTOR_CHANGES = ['started', 'done', 'failed', 'abandoned'] as const;
export type ActorChange = (typeof ACTOR_CHANGES)[number];

/** Each actor is listed under every name that a formula may call it by, so a name comes once for each such actor. */
export type ActorChanges = Readonly<Partial<Record<ActorChange, readonly string[]>>>;
