/** One step of the model, as an observer sees it. It is the observer's own copy. */
export interface ObservedStep {
  /** Absent at the start, and in a Kripke model. */
  readonly event: { readonly type: string; readonly [field: string]: unknown } | undefined;
  /** The inputs of a Mealy model, or how the unknown guards that the step read turned out. */
  readonly inputs: Readonly<Record<string, boolean | undefined>>;
  /** In the order performed. */
  readonly actions: readonly string[];
  /** The active leaf states after the step. */
  readonly state: readonly string[];
  /** The tags, or the propositions of a Kripke model, that are true after the step. */
  readonly labels: readonly string[];
  /** The model's memory after the step. */
  readonly context: Readonly<Record<string, unknown>>;
}

/** A safety property as code. All that it remembers must be in its memory, which is compared by content. */
export interface Observer<Memory = unknown> {
  /** The memory at the start, or a function that works it out from the initial state and its entry actions. */
  initial: Memory | ((start: ObservedStep) => Memory);
  /** The memory after a step. */
  step(memory: Memory, step: ObservedStep): Memory;
  /** The property fails if a run makes this true. */
  bad(memory: Memory): boolean;
}
