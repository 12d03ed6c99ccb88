import { all, among, any, type Condition, negated } from '../../../src/automaton/condition.js';
import type { Part } from '../../../src/automaton/structure.js';

/** One variable part of the way through a step, in terms of the state before the step and the inputs. */
export class Cell {
  /** When it has been given each value. No two are true together. */
  private written = new Map<number, Condition>();
  private isUntouched: Condition = true;
  private readonly tests = new Map<string, Condition>();

  /** `before` tells when it had one of some values before the step. */
  constructor(
    private readonly variable: number,
    private readonly before: (values: readonly number[]) => Condition = (values) => among(variable, values),
  ) {}

  isAmong(values: readonly number[]): Condition {
    const key = values.join();
    if (!this.tests.has(key)) {
      const now = values.map((value) => this.written.get(value) ?? false);
      this.tests.set(key, any([all([this.isUntouched, this.before(values)]), ...now]));
    }
    return this.tests.get(key)!;
  }

  /** Where `when` is true, exactly one of `values` must be. */
  write(when: Condition, values: ReadonlyMap<number, Condition>): void {
    if (when === false) return;
    const stays = negated(when);
    const written = new Map(Array.from(this.written, ([value, was]) => [value, all([was, stays])]));
    for (const [value, is] of values) written.set(value, any([written.get(value) ?? false, is]));
    this.written = written;
    this.isUntouched = all([this.isUntouched, stays]);
    this.tests.clear();
  }

  set(when: Condition, value: number): void {
    this.write(when, new Map([[value, when]]));
  }

  parts(): Part[] {
    if (this.isUntouched === true) return [];
    const options = [...Array.from(this.written, ([value, when]) => ({ when, value })), { when: this.isUntouched }];
    return [{ variable: this.variable, options: options.filter(({ when }) => when !== false) }];
  }
}
