/** The events of an XState machine, as its type declares them. */
export type EventOf<M> = M extends { transition(snapshot: never, event: infer Event, ...rest: never[]): unknown }
  ? Event
  : { type: string };

/** The actor logics of an XState machine that is made with `setup`, by name. */
export type ActorsOf<M> = M extends { provide(implementations: { actors?: infer Actors }): unknown }
  ? NonNullable<Actors>
  : unknown;
