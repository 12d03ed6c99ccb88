import { IntList } from './int-list.js';

function hash(items: ArrayLike<number>, start: number, end: number): number {
  let mixed = end - start;
  for (let i = start; i < end; i++) {
    mixed = Math.imul(mixed ^ items[i]!, 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  return mixed;
}

/** Numbers integer lists of any length in order of arrival, outside the heap. The empty list is 0. */
export class SequenceTable {
  private readonly items = new IntList();
  /** Where each list begins, and where the last one ends. */
  private readonly starts = new IntList();
  /** An id, or 0 where free. */
  private buckets = new Int32Array(64);

  constructor() {
    this.starts.push(0);
    this.starts.push(0);
  }

  intern(list: readonly number[]): number {
    if (list.length === 0) return 0;
    const mask = this.buckets.length - 1;
    let bucket = hash(list, 0, list.length) & mask;
    for (; this.buckets[bucket] !== 0; bucket = (bucket + 1) & mask) {
      if (this.equals(this.buckets[bucket]!, list)) return this.buckets[bucket]!;
    }
    const id = this.starts.length - 1;
    for (const item of list) this.items.push(item);
    this.starts.push(this.items.length);
    this.buckets[bucket] = id;
    if (id * 2 > mask) this.rehash();
    return id;
  }

  length(id: number): number {
    return this.starts.items[id + 1]! - this.starts.items[id]!;
  }

  /** Appends the list to `into`. */
  read(id: number, into: number[] = []): number[] {
    for (let i = this.starts.items[id]!; i < this.starts.items[id + 1]!; i++) into.push(this.items.items[i]!);
    return into;
  }

  private equals(id: number, list: readonly number[]): boolean {
    if (this.length(id) !== list.length) return false;
    const start = this.starts.items[id]!;
    const stored = this.items.items;
    for (let i = 0; i < list.length; i++) if (stored[start + i] !== list[i]) return false;
    return true;
  }

  private rehash(): void {
    const buckets = new Int32Array(this.buckets.length * 2);
    const mask = buckets.length - 1;
    const starts = this.starts.items;
    for (let id = 1; id < this.starts.length - 1; id++) {
      let bucket = hash(this.items.items, starts[id]!, starts[id + 1]!) & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = id;
    }
    this.buckets = buckets;
  }
}
