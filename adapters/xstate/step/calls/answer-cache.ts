import type { Answer, UserFunction } from '../../../../src/code/live/index.js';

const MOST_ANSWERS = 20_000;

/** What functions gave for arguments that hold unknowns. Interpreting one costs far more than running it. */
export class AnswerCache {
  private byFunction = new WeakMap<UserFunction, Map<string, Answer<unknown>>>();
  private readonly numbers = new WeakMap<object, number>();
  private objects = 0;
  private size = 0;

  /** Tells objects apart by identity, so that their unknowns keep their origins. */
  keyOf(value: unknown): string {
    if (Object(value) !== value) return `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
    if (!this.numbers.has(value as object)) this.numbers.set(value as object, this.objects++);
    return `#${this.numbers.get(value as object)}`;
  }

  get(fn: UserFunction, key: string): Answer<unknown> | undefined {
    return this.byFunction.get(fn)?.get(key);
  }

  set(fn: UserFunction, key: string, answer: Answer<unknown>): void {
    if (++this.size > MOST_ANSWERS) [this.byFunction, this.size] = [new WeakMap(), 0];
    this.byFunction.set(fn, (this.byFunction.get(fn) ?? new Map()).set(key, answer));
  }
}
