import type { Emit, State } from '../../src/automaton/automaton.js';
import { IntList } from '../../src/automaton/int-list.js';
import { cached } from '../../src/automaton/lazy.js';
import type { Step } from '../../src/automaton/step.js';
import { VectorTable } from '../../src/automaton/vector-table.js';
import type { Outcomes } from './outcomes.js';
import { type Slot, valueIn } from './store.js';
import type { VectorFormat } from './vector.js';

/** Past this many integers, nothing more is remembered. */
const MOST_CELLS = 1 << 22;
/** A test of a slot with no more values than this has a cell for each. Others use a hash table. */
const LARGEST_DENSE = 255;
const [WORD, SHIFT, MASK, BRANCHES] = [0, 1, 2, 3];
const UNSEEN = 0;

/**
 * Remembers steps by the slots that they read. Working out a step is a function of those slots alone, so from any state
 * that agrees on them it takes the same steps and writes the same values.
 *
 * Each trigger has a decision tree, laid out in one list of integers. A positive link leads to a test: a slot, and
 * its links. A negative link leads to a leaf: the number of outcomes, and for each its step and its writes.
 */
export class StepMemo {
  private readonly cells = new IntList();
  /** Numbers the pairs of a test and a value, and `sparseCells` holds the cell of each one's link. */
  private readonly sparse = new VectorTable(2);
  private readonly sparseCells = new IntList();
  private readonly pair = new Int32Array(2);
  private readonly steps: Step[] = [];
  private readonly stepNumbers = new Map<Step, number>();
  private readonly next: State;

  constructor(private readonly format: VectorFormat) {
    this.next = new Int32Array(format.width);
    // Cell 0 is the link of all that has not been seen.
    this.cells.push(UNSEEN);
  }

  newTree(): number {
    return this.allocate(1);
  }

  /** Emits the steps that the tree holds for this state. False if it holds none, not even that there are none. */
  replay(tree: number, state: State, emit: Emit): boolean {
    const cells = this.cells.items;
    let link = cells[tree]!;
    while (link > 0) {
      const mask = cells[link + MASK]!;
      const value = (state[cells[link + WORD]!]! >> cells[link + SHIFT]!) & mask;
      link = cells[mask >>> 0 <= LARGEST_DENSE ? link + BRANCHES + value : this.sparseCell(link, value)]!;
    }
    if (link === UNSEEN) return false;

    const { next } = this;
    let at = -link;
    for (let outcomes = cells[at++]!; outcomes > 0; outcomes--) {
      const step = this.steps[cells[at++]!]!;
      for (let i = 0; i < next.length; i++) next[i] = state[i]!;
      for (let writes = cells[at++]!; writes > 0; writes--, at += 3) {
        next[cells[at]!] = (next[cells[at]!]! & cells[at + 1]!) | cells[at + 2]!;
      }
      emit(next, step);
    }
    return true;
  }

  /** `slotCount` is how many slots the state has. Steps that read them all would never be asked for again. */
  remember(tree: number, state: State, { all, read, gap }: Outcomes, slotCount: number): void {
    if (gap !== undefined || this.cells.length > MOST_CELLS) return;
    const { format } = this;
    const untested = new Set(read.map((slot) => format.place(slot)));
    const written = all.map(({ store }) => new Set(store.written.map((slot) => format.place(slot))));
    // The tail is written as a whole.
    if (written.some((slots) => slots.has(format.tail))) untested.add(format.tail);
    if (untested.size >= slotCount) return;

    let cell = tree;
    for (let link = this.cells.items[cell]!; link > 0; link = this.cells.items[cell]!) {
      const [word, shift, mask] = [WORD, SHIFT, MASK].map((offset) => this.cells.items[link + offset]!) as [
        number,
        number,
        number,
      ];
      for (const slot of untested) if (slot.word === word && slot.shift === shift) untested.delete(slot);
      cell = this.branch(link, { word, shift, mask }, state);
    }
    for (const slot of untested) {
      const test = this.allocate(BRANCHES + (slot.mask >>> 0 <= LARGEST_DENSE ? slot.mask + 1 : 0));
      this.cells.items.set([slot.word, slot.shift, slot.mask], test);
      this.cells.items[cell] = test;
      cell = this.branch(test, slot, state);
    }

    const leaf = [all.length];
    all.forEach(({ step, store }, i) => {
      leaf.push(
        cached(this.stepNumbers, step, () => this.steps.push(step) - 1),
        written[i]!.size,
      );
      for (const slot of written[i]!)
        leaf.push(slot.word, ~(slot.mask << slot.shift), format.valueOf(store.words, slot) << slot.shift);
    });
    const start = this.allocate(leaf.length);
    this.cells.items.set(leaf, start);
    this.cells.items[cell] = -start;
  }

  /** The cell of the link that a test follows for this state, made if need be. */
  private branch(test: number, slot: Slot, state: State): number {
    const value = valueIn(state, slot);
    if (slot.mask >>> 0 <= LARGEST_DENSE) return test + BRANCHES + value;
    if (this.sparseCell(test, value) === UNSEEN) {
      this.sparse.intern(this.pair);
      this.sparseCells.push(this.allocate(1));
    }
    return this.sparseCell(test, value);
  }

  private sparseCell(test: number, value: number): number {
    this.pair[0] = test;
    this.pair[1] = value;
    const id = this.sparse.find(this.pair);
    return id < 0 ? UNSEEN : this.sparseCells.items[id]!;
  }

  private allocate(count: number): number {
    this.cells.reserve(count);
    this.cells.length += count;
    return this.cells.length - count;
  }
}
