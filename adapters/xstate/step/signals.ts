// Thrown to end a step early. None is an Error, since a stack would only cost time.
import type { ChartSite } from '../chart/rules.js';

/** The user's code threw, or did something that makes XState throw. It stops one actor. */
export class Crash {
  constructor(
    readonly error: unknown,
    readonly site: ChartSite,
    /** What threw: "The guard mayRetry". */
    readonly culprit: string,
  ) {}
}

/** The step does not come to an end. */
export class Endless {
  constructor(
    /** Whether it was seen to repeat itself, and not merely to pass the limit. */
    readonly certain: boolean,
  ) {}
}

/** This way for the step to go is dropped. Without a `gap`, nothing is lost by that. */
export class Abandon {
  constructor(readonly gap?: string) {}
}
