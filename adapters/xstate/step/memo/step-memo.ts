import type { Emit, State } from '../../../../src/automaton/automaton.js';
import { IntList } from '../../../../src/automaton/int-list.js';
import { cached } from '../../../../src/automaton/lazy.js';
import type { Step } from '../../../../src/automaton/step.js';
import type { Successors } from '../successors.js';
import { PairTable } from './pair-table.js';
import type { VectorFormat } from './vector.js';

/** Past this many integers, nothing more is remembered. */
const MOST_CELLS = 1 << 22;
/** A test of a slot with no more values than this has a cell for each. Others use a hash table. */
const LARGEST_DENSE = 255;
const [WORD, SHIFT, MASK, BRANCHES] = [0, 1, 2, 3];
const [UNSEEN, NO_STEP] = [0, -1];

/**
 * Remembers steps by the slots that they read. Working out a step is a function of those slots alone, so from any state
 * that agrees on them it takes the same steps and writes the same values.
 *
 * Each trigger has a decision tree, laid out in one list of integers. A positive link leads to a test: a slot, and
 * its links. A negative link leads to a leaf: the number of successors, and for each its step and its writes.
 */
export class StepMemo {
  private readonly cells = new IntList();
  private readonly sparse = new PairTable();
  private readonly steps: Step[] = [];
  private readonly stepNumbers = new Map<Step, number>();
  private readonly roots: number[] = [];
  private readonly next: State;

  constructor(private readonly format: VectorFormat) {
    this.next = new Int32Array(format.width);
    // No link leads to these two cells.
    this.allocate(2);
  }

  newTree(): number {
    this.roots.push(this.allocate(1));
    return this.roots.at(-1)!;
  }

  /** Empties every tree. */
  forget(): void {
    for (const root of this.roots) this.cells.items[root] = UNSEEN;
  }

  /**
   * Emits the steps that the trees hold for this state, from the tree at `first` on. Stops at a tree that holds
   * nothing for it, not even that there is no step, and returns its position, or else the number of trees.
   */
  replay(trees: readonly number[], first: number, count: number, state: State, emit: Emit): number {
    const cells = this.cells.items;
    const { next, sparse, steps } = this;
    for (let position = first; position < count; position++) {
      let link = cells[trees[position]!]!;
      while (link > 0) {
        const mask = cells[link + MASK]!;
        const value = (state[cells[link + WORD]!]! >> cells[link + SHIFT]!) & mask;
        link = mask >>> 0 <= LARGEST_DENSE ? cells[link + BRANCHES + value]! : sparse.get(link, value);
      }
      if (link === NO_STEP) continue;
      if (link === UNSEEN) return position;
      let at = -link;
      for (let successors = cells[at++]!; successors > 0; successors--) {
        const step = steps[cells[at++]!]!;
        for (let i = 0; i < next.length; i++) next[i] = state[i]!;
        for (let writes = cells[at++]!; writes > 0; writes--, at += 3) {
          next[cells[at]!] = (next[cells[at]!]! & cells[at + 1]!) | cells[at + 2]!;
        }
        emit(next, step);
      }
    }
    return count;
  }

  /** Steps that read `everything` would never be asked for again. */
  remember(tree: number, state: State, { all, read, gap }: Successors, everything: number): void {
    if (gap !== undefined || this.cells.length > MOST_CELLS) return;
    const { format, cells } = this;
    const written = all.map(({ store }) => format.places(store.written));
    const untested = format.places(read);
    // The tail is written as a whole.
    if (!untested.includes(format.tail) && written.some((slots) => slots.includes(format.tail)))
      untested.push(format.tail);
    if (untested.length >= everything) return;

    let test = 0;
    let link = cells.items[tree]!;
    for (; link > 0; link = this.follow(test, state)) {
      test = link;
      const [word, shift] = [cells.items[test + WORD], cells.items[test + SHIFT]];
      const index = untested.findIndex((slot) => slot.word === word && slot.shift === shift);
      if (index >= 0) untested.splice(index, 1);
    }
    for (const { word, shift, mask } of untested) {
      const next = this.allocate(BRANCHES + (mask >>> 0 <= LARGEST_DENSE ? mask + 1 : 0));
      cells.items[next + WORD] = word;
      cells.items[next + SHIFT] = shift;
      cells.items[next + MASK] = mask;
      this.link(tree, test, state, next);
      test = next;
    }

    this.link(tree, test, state, all.length === 0 ? NO_STEP : -cells.length);
    if (all.length > 0) cells.push(all.length);
    all.forEach(({ step, store }, i) => {
      cells.push(this.stepNumbers.get(step) ?? cached(this.stepNumbers, step, () => this.steps.push(step) - 1));
      cells.push(written[i]!.length);
      for (const slot of written[i]!) {
        cells.push(slot.word);
        cells.push(~(slot.mask << slot.shift));
        cells.push(format.valueOf(store.words, slot) << slot.shift);
      }
    });
  }

  private valueAt(test: number, state: State): number {
    const cells = this.cells.items;
    return (state[cells[test + WORD]!]! >> cells[test + SHIFT]!) & cells[test + MASK]!;
  }

  private isDense(test: number): boolean {
    return this.cells.items[test + MASK]! >>> 0 <= LARGEST_DENSE;
  }

  private follow(test: number, state: State): number {
    const value = this.valueAt(test, state);
    return this.isDense(test) ? this.cells.items[test + BRANCHES + value]! : this.sparse.get(test, value);
  }

  /** Sets the link that a test follows for this state, or with no test the tree's first. */
  private link(tree: number, test: number, state: State, to: number): void {
    if (test === 0) this.cells.items[tree] = to;
    else if (this.isDense(test)) this.cells.items[test + BRANCHES + this.valueAt(test, state)] = to;
    else this.sparse.add(test, this.valueAt(test, state), to);
  }

  private allocate(count: number): number {
    this.cells.reserve(count);
    this.cells.length += count;
    return this.cells.length - count;
  }
}
