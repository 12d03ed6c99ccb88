import { cached } from './lazy.js';

/**
 * What a model learns about itself while it is explored. The steps that it gave before it learnt something may be
 * wrong, so the search starts again, with a new instance that is given the same refinements.
 */
export class Refinements {
  /** Asked once a search has ended, by the instance that is being explored. */
  atEnd: (() => void) | undefined;
  private isOutdated = false;
  private readonly kept = new Map<object, unknown>();

  /** Something that all instances share. */
  keep<T>(key: object, make: () => T): T {
    return cached(this.kept, key, make) as T;
  }

  restart(): void {
    this.isOutdated = true;
  }

  /** Whether the search must start again. It is asked once for each restart. */
  takeRestart(isOver: boolean): boolean {
    if (isOver && !this.isOutdated) this.atEnd?.();
    const { isOutdated } = this;
    this.isOutdated = false;
    return isOutdated;
  }
}
