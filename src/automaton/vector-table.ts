import { IntList } from './int-list.js';

function hash(words: ArrayLike<number>, start: number, width: number): number {
  let mixed = 0x2545f491;
  for (let i = start; i < start + width; i++) {
    mixed = Math.imul(mixed ^ words[i]!, 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  mixed = Math.imul(mixed, 0x85ebca6b);
  return mixed ^ (mixed >>> 13);
}

/** Numbers integer vectors of one width 0, 1, 2… in order of arrival. An open-addressing hash table. */
export class VectorTable {
  size = 0;
  private readonly words = new IntList();
  /** An id plus one, or 0 where free. */
  private slots = new Int32Array(64);

  constructor(readonly width: number) {}

  intern(vector: Int32Array): number {
    const slot = this.slotOf(vector);
    const { slots } = this;
    if (slots[slot] !== 0) return slots[slot]! - 1;
    for (let i = 0; i < this.width; i++) this.words.push(vector[i]!);
    slots[slot] = ++this.size;
    if (this.size * 2 > slots.length) this.rehash();
    return this.size - 1;
  }

  /** -1 for a vector that has no number. */
  find(vector: Int32Array): number {
    return this.slots[this.slotOf(vector)]! - 1;
  }

  word(id: number, index: number): number {
    return this.words.items[id * this.width + index]!;
  }

  read(id: number, into: Int32Array = new Int32Array(this.width)): Int32Array {
    const { width } = this;
    const stored = this.words.items;
    for (let i = 0; i < width; i++) into[i] = stored[id * width + i]!;
    return into;
  }

  /** The slot that holds the vector, or the free one where it belongs. */
  private slotOf(vector: Int32Array): number {
    const { width, slots } = this;
    const stored = this.words.items;
    const mask = slots.length - 1;
    let slot = hash(vector, 0, width) & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const start = (slots[slot]! - 1) * width;
      let same = 0;
      while (same < width && stored[start + same] === vector[same]) same++;
      if (same === width) break;
    }
    return slot;
  }

  private rehash(): void {
    const slots = new Int32Array(this.slots.length * 2);
    const mask = slots.length - 1;
    for (let id = 0; id < this.size; id++) {
      let slot = hash(this.words.items, id * this.width, this.width) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = id + 1;
    }
    this.slots = slots;
  }
}
