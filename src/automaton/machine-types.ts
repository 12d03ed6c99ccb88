/** The events of an XState machine, as its type declares them. */
export type EventOf<M> = M extends { transition(snapshot: never, event: infer Event, ...rest: never[]): unknown }
  ? Event
  : { type: string };
