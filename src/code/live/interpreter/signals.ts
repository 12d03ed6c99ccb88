/** Unwinds the interpreter. None is an `Error`, since a stack trace would cost more than most functions do. */
export class Signal {}

/** The user's code threw. */
export class Thrown extends Signal {
  constructor(readonly value: unknown) {
    super();
  }
}

/** The code cannot be followed, so whatever it returns is unknown. */
export class GiveUp extends Signal {
  /** `why` completes "reads an unknown and …". */
  constructor(readonly why: string) {
    super();
  }
}

/** The code may spawn, send or enqueue in a way that cannot be followed. No unknown result makes up for that. */
export class Unseen extends Signal {
  constructor(readonly why: string) {
    super();
  }
}

/** The code writes to the context, or may. */
export class Mutation extends Signal {
  constructor(
    readonly path: string,
    readonly certain: boolean,
  ) {
    super();
  }
}

/** A trial of some code came to a thing that cannot be undone. The code must be run for real. */
export const IRREVERSIBLE = new Signal();

/** This path adds nothing to the others. */
export const REDUNDANT = new Signal();

/** An exotic value or a full stack may break the interpreter, which is then no worse than code that it cannot follow. */
export function asGiveUp(thrown: unknown): GiveUp {
  if (thrown instanceof GiveUp) return thrown;
  if (thrown instanceof TypeError || thrown instanceof RangeError) return new GiveUp('cannot be followed');
  throw thrown;
}

export function unsupported(what: string): never {
  throw new GiveUp(`uses ${what}, which kripkit cannot follow`);
}
