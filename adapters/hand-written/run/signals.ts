import type { Node } from 'ts-morph';
import type { Thing, Value } from './values.js';

// These unwind the interpreter. They are not errors, which take time to record a stack.

/** The interpreted code throws. */
export class Thrown {
  constructor(readonly value: Value) {}
}

/** An async function stops at an `await`. */
export class Suspended {
  constructor(
    readonly awaited: Value,
    readonly reaction: Thing,
  ) {}
}

/** This path has come to where another has been. */
export class Merged {}

/** Code that is only being tried out needs something that a trial may not have. */
export class Inconclusive {}

/** A limit is reached, so this path has no known end. */
export class Limit {
  constructor(
    readonly node: Node,
    /** Continues "The code at file:line". */
    readonly cause: string,
  ) {}
}
