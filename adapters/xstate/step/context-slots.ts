import { cached } from '../../../src/automaton/lazy.js';
import { setField } from '../../../src/automaton/shapes.js';
import { Unknown } from '../../../src/automaton/unknown.js';
import type { ValueTable } from '../../../src/automaton/values.js';
import { holdsUnknown, REST } from '../../../src/code/live/index.js';
import { FUTURE_SLOTS, type Slot, type SlotLayout, type Store, valueIn } from '../chart/store.js';

export type Context = Record<PropertyKey, unknown>;
export type Key = string | symbol;

export const ABSENT = Symbol('absent');

/** A machine's context, as one slot a field. A slot holds its value's id plus one, or 0 where there is no such field. */
export class ContextSlots {
  readonly slots = new Map<Key, Slot>();
  /** Whether any field has been given an unknown so far, in any state. */
  mayHoldUnknowns = false;

  constructor(
    private readonly layout: SlotLayout,
    private readonly values: ValueTable,
    /** Why a field is to be unknown whatever is assigned to it, if it is. */
    readonly whyUnknown: (field: string) => string | undefined,
  ) {}

  names(): string[] {
    return [...this.slots.keys()].filter((key) => typeof key === 'string');
  }

  private slotOf(key: Key): Slot {
    return this.slots.get(key) ?? cached(this.slots, key, () => this.layout.whole());
  }

  get(store: Store, key: Key): unknown {
    return this.valueOf(store.get(this.slots.get(key) ?? FUTURE_SLOTS));
  }

  /** Whether the field now holds something else. */
  set(store: Store, key: Key, value: unknown): boolean {
    const slot = this.slotOf(key);
    const why = typeof key === 'string' ? this.whyUnknown(key) : undefined;
    const number = this.values.intern(why === undefined ? value : new Unknown(why)) + 1;
    this.mayHoldUnknowns ||= holdsUnknown(this.values.value(number - 1));
    const changes = valueIn(store.words, slot) !== number;
    store.set(slot, number);
    return changes;
  }

  keys(store: Store): Key[] {
    store.dependOn(FUTURE_SLOTS);
    const keys: Key[] = [];
    for (const [key, slot] of this.slots) if (store.get(slot) !== 0) keys.push(key);
    return keys;
  }

  /** A new object each time. */
  all(store: Store): Context {
    store.dependOn(FUTURE_SLOTS);
    const context: Context = {};
    for (const [key, slot] of this.slots) {
      const number = store.get(slot);
      if (number !== 0) setField(context, key, this.valueOf(number));
    }
    return context;
  }

  /** Without counting as a dependency. A field that an open-ended context does not list is unknown. */
  peek(words: ArrayLike<number>, key: Key): unknown {
    const slot = this.slots.get(key);
    const number = slot ? valueIn(words, slot) : 0;
    return number !== 0 || key === REST ? this.valueOf(number) : this.peek(words, REST);
  }

  private valueOf(number: number): unknown {
    return number === 0 ? ABSENT : this.values.value(number - 1);
  }
}
