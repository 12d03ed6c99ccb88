// What the code reads, writes, tests and calls, as seen in a run in which nothing is tracked.
import { cached } from '../../../src/automaton/lazy.js';
import {
  Constant,
  type Key,
  kindsOf,
  NULLISH,
  optionsOf,
  type Place,
  Ref,
  type Slot,
  Unknown,
  type Value,
} from '../../../src/code/interpret/index.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { isInLibrary, type Syntax } from '../../../src/code/ir/syntax.js';
import type { Observer } from '../steps/world.js';

export interface Comparison {
  readonly subject: Unknown;
  /** Absent for a test of truth, or a use as a key. */
  readonly constant?: Constant;
  readonly node?: Syntax;
}

export interface Footprint {
  readonly reads: Set<Slot>;
  readonly writes: Set<Slot>;
  /** The functions that it calls, or makes. */
  readonly leadsTo: Set<FunctionCode>;
  registers: boolean;
}

/** A function, or an entry by its id for what a library does on its behalf. */
type Doer = FunctionCode | string;

const slotsOf = (owner: Value, key: Key) =>
  optionsOf(owner).flatMap((atom) => (atom instanceof Ref ? atom.cell(key).slot : []));

export class Usage implements Observer {
  /** The entry that is being run. */
  entry = '';
  readonly footprints = new Map<Doer, Footprint>();
  /** The slots that are given a named constant, and not only found to have one. */
  readonly givenNames = new Set<Slot>();
  private readonly readsAnObject = new Map<Syntax, boolean>();
  private readonly bySource = new Map<string, Map<string, Comparison>>();

  /** `tableOf` gives the named constants of the object that one comes from. */
  constructor(private readonly tableOf: (constant: Constant) => readonly Constant[]) {}

  /** What a value is called in the code, or else in the table that the values which it mentions come from. */
  nameOf(value: unknown, mentioned: readonly Constant[]): string | undefined {
    const named = mentioned.filter(({ name }) => name);
    const isSame = (one: Constant) => one.value === value;
    return (named.find(isSame) ?? (named[0] && this.tableOf(named[0]).find(isSame)))?.name;
  }

  footprintOf(doer: Doer): Footprint {
    return cached(this.footprints, doer, () => ({
      reads: new Set(),
      writes: new Set(),
      leadsTo: new Set(),
      registers: false,
    }));
  }

  /** The tests of the values that came from a slot, or from the argument with this path. */
  testsOf(source: string): Comparison[] {
    return [...(this.bySource.get(source)?.values() ?? [])];
  }

  /** The footprints of all that something leads to. */
  reachedFrom(doer: Doer): Footprint[] {
    const doers = new Set([doer]);
    for (const one of doers) for (const next of this.footprintOf(one).leadsTo) doers.add(next);
    return [...doers].map((one) => this.footprintOf(one));
  }

  /** The reads that only ever fail, for lack of an object. Real code would not ship so: a value has been missed. */
  hollowReads(): Syntax[] {
    return [...this.readsAnObject].flatMap(([node, does]) => (does ? [] : node));
  }

  reads = (owner: Value, key: Key | Value, at: Place): void => {
    if (!isInLibrary(at.node))
      this.readsAnObject.set(at.node, this.readsAnObject.get(at.node) || !!(kindsOf(owner) & ~NULLISH));
    const name = typeof key !== 'object' ? key : key instanceof Constant ? String(key.value) : undefined;
    const { reads } = this.at(at);
    if (name !== undefined) for (const slot of slotsOf(owner, name)) reads.add(slot);
    else
      for (const atom of optionsOf(owner))
        if (atom instanceof Ref) for (const { slot } of atom.cells.values()) reads.add(slot);
  };

  wrote = (_path: unknown, ref: Ref, key: Key, value: Value, at: Place): void => {
    for (const atom of optionsOf(value))
      if (atom instanceof Constant && atom.name) this.givenNames.add(ref.cell(key).slot);
    if (ref.role !== 'fresh') this.at(at).writes.add(ref.cell(key).slot);
  };

  compared = (subject: Value, constant: Constant, { node }: Place): void => {
    if (subject instanceof Unknown) this.note({ subject, constant, node }, `${node.start} ${String(constant.value)}`);
  };

  tested = (given: Value): void => {
    let subject = given;
    while (subject instanceof Unknown && subject.test) subject = subject.test.subject;
    if (subject instanceof Unknown) this.note({ subject }, '');
  };

  called(at: Place, code: FunctionCode): void {
    this.at(at).leadsTo.add(code);
    for (let inner = code; inner.parent?.syntax; inner = inner.parent)
      this.footprintOf(inner.parent).leadsTo.add(inner);
  }

  registers(at: Place): void {
    this.at(at).registers = true;
  }

  private at({ frame }: Place): Footprint {
    // A library's function that was made as the module loaded belongs to no function of the user's.
    return this.footprintOf(frame.within?.syntax ? frame.within : this.entry);
  }

  private note(comparison: Comparison, key: string): void {
    const { sources = [], path, options, open } = comparison.subject;
    for (const source of path === undefined ? sources : [...sources, path]) {
      cached(this.bySource, source, () => new Map()).set(`${key} ${open} ${options.length}`, comparison);
    }
  }
}
