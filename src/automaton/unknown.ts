/**
 * Stands for a value that kripkit cannot know. It may be a whole field or any part of one, and must never reach
 * a result through the user's code. All unknowns are equal as far as states go.
 */
export class Unknown {
  constructor(
    /** Where it came from, to follow "reads …, which": "has no sample". */
    readonly origin: string,
  ) {}
}

export function isUnknown(value: unknown): value is Unknown {
  return value instanceof Unknown;
}
