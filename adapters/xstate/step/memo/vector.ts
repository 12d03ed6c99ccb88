import type { State } from '../../../../src/automaton/automaton.js';
import type { SequenceTable } from '../../../../src/automaton/sequence-table.js';
import { type Slot, trimmed, valueIn } from '../../chart/store.js';

/** A state is the root's first words, and then the number of the list of any others, since a context may gain fields. */
export class VectorFormat {
  readonly width: number;
  readonly tail: Slot;

  constructor(
    private readonly inline: number,
    private readonly lists: SequenceTable,
  ) {
    this.width = inline + 1;
    this.tail = { word: inline, shift: 0, mask: -1 };
  }

  toWords(state: State): number[] {
    const words: number[] = [];
    for (let i = 0; i < this.inline; i++) words.push(state[i]!);
    return this.lists.read(state[this.inline]!, words);
  }

  /** The same as `toWords`, for reading only, and at no cost where there is no tail. */
  view(state: State): ArrayLike<number> {
    return state[this.inline] === 0 ? state : this.toWords(state);
  }

  toState(words: readonly number[], state: State): State {
    for (let i = 0; i < this.inline; i++) state[i] = words[i] ?? 0;
    state[this.inline] = this.valueOf(words, this.tail);
    return state;
  }

  /** The slots of the state that hold these slots of the words. */
  places(slots: readonly Slot[]): Slot[] {
    const inline = slots.filter((slot) => slot.word < this.inline);
    if (inline.length < slots.length) inline.push(this.tail);
    return inline;
  }

  valueOf(words: readonly number[], place: Slot): number {
    if (place !== this.tail) return valueIn(words, place);
    return words.length > this.inline ? this.lists.intern(trimmed(words, this.inline)) : 0;
  }
}
