/**
 * Stands for a value that kripkit cannot know. It may be a whole field or any part of one, and must never reach
 * a result through the user's code. As far as states go, unknowns differ only in `isObject`.
 */
export class Unknown {
  constructor(
    /** Where it came from, to follow "reads …, which": "has no sample". */
    readonly origin: string,
    /** Whether it is known to be some object, and so to be truthy. */
    readonly isObject = false,
  ) {}
}

export function isUnknown(value: unknown): value is Unknown {
  return value instanceof Unknown;
}
