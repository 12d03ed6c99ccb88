/** A run of bits in an actor's words. */
export interface Slot {
  readonly word: number;
  readonly shift: number;
  /** -1 for a whole word. */
  readonly mask: number;
}

const BITS_IN_WORD = 30;

export function valueIn(words: ArrayLike<number>, slot: Slot): number {
  return ((words[slot.word] ?? 0) >> slot.shift) & slot.mask;
}

/** Hands out slots, packing the small ones. */
export class SlotLayout {
  readonly slots: Slot[] = [];
  words = 0;
  private packed = { word: 0, used: BITS_IN_WORD };

  /** A slot for the numbers from 0 to `largest`. */
  small(largest: number): Slot {
    const bits = 32 - Math.clz32(largest);
    if (this.packed.used + bits > BITS_IN_WORD) this.packed = { word: this.words++, used: 0 };
    const shift = this.packed.used;
    this.packed.used += bits;
    return this.add({ word: this.packed.word, shift, mask: (1 << bits) - 1 });
  }

  whole(): Slot {
    return this.add({ word: this.words++, shift: 0, mask: -1 });
  }

  private add(slot: Slot): Slot {
    this.slots.push(slot);
    return slot;
  }
}

/** Stands for the slots that have not been handed out yet, which are 0 in every state so far. */
export const FUTURE_SLOTS: Slot = { word: 2 ** 29, shift: 0, mask: -1 };

/** One actor's words during a step. It notes which slots the step depends on and which it sets. */
export class Store {
  readonly written: Slot[] = [];
  /** The very objects that the step has put in slots, which hold only the ids of their contents. Never changed in place. */
  objects: ReadonlyMap<Slot, unknown> | undefined;

  constructor(
    readonly words: number[],
    readonly read: Slot[] = [],
  ) {}

  get(slot: Slot): number {
    this.dependOn(slot);
    return valueIn(this.words, slot);
  }

  dependOn(slot: Slot): void {
    if (!this.read.includes(slot)) this.read.push(slot);
  }

  set(slot: Slot, value: number): void {
    const { words } = this;
    while (words.length <= slot.word) words.push(0);
    words[slot.word] = (words[slot.word]! & ~(slot.mask << slot.shift)) | (value << slot.shift);
    if (!this.written.includes(slot)) this.written.push(slot);
  }

  revertTo({ words, objects }: Store): void {
    this.objects = objects;
    for (const slot of this.written) {
      this.dependOn(slot);
      this.set(slot, valueIn(words, slot));
    }
  }

  /** The words as they are now. Reading them later still counts as a dependency. */
  frozen(): Store {
    const store = new Store(this.words.slice(), this.read);
    store.objects = this.objects;
    return store;
  }
}

/** The words from `start` on, without the zeros at the end, so that equal contents are equal lists. */
export function trimmed(words: readonly number[], start = 0): number[] {
  let end = words.length;
  while (end > start && words[end - 1] === 0) end--;
  return words.slice(start, end);
}
