/** A growing list of 32-bit integers, outside the JavaScript heap. */
export class IntList {
  /** Replaced when the list grows. Only the first `length` items count. */
  items: Int32Array;
  length = 0;

  constructor(capacity = 64) {
    this.items = new Int32Array(capacity);
  }

  push(item: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = item;
  }

  reserve(more: number): void {
    if (this.length + more <= this.items.length) return;
    const larger = new Int32Array(Math.max(this.length + more, this.items.length * 2));
    larger.set(this.items);
    this.items = larger;
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
