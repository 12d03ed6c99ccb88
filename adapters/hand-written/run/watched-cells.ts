import type { Key } from '../code/usage.js';
import type { Value } from './values.js';

/** The cells of a record of the machine. What a step reads of them tells which other states it is the same in. */
export class WatchedCells extends Map<Key, Value> {
  readonly read = new Set<Key>();
  readonly written = new Set<Key>();

  /** Fills a cell before the step. */
  preset(key: Key, value: Value): void {
    super.set(key, value);
  }

  changes(): [Key, Value][] {
    return [...super.entries()].filter(([key]) => this.written.has(key));
  }

  override clear(): void {
    super.clear();
    this.written.clear();
  }

  override set(key: Key, value: Value): this {
    this.written.add(key);
    return super.set(key, value);
  }

  override get(key: Key): Value | undefined {
    if (!this.written.has(key)) this.read.add(key);
    return super.get(key);
  }

  override values() {
    for (const key of this.keys()) this.get(key);
    return super.values();
  }

  override [Symbol.iterator]() {
    this.values();
    return super.entries();
  }
}
