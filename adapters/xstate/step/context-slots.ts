import { cached } from '../../../src/automaton/lazy.js';
import { setField } from '../../../src/automaton/shapes.js';
import { isUnknown, Unknown } from '../../../src/automaton/unknown.js';
import type { Heap, Holder, LabelTable } from '../../../src/code/live/heap.js';
import { holdsUnknown, REST } from '../../../src/code/live/index.js';
import { standsForMissing } from '../../../src/code/live/return.js';
import { FUTURE_SLOTS, type Slot, type SlotLayout, type Store, valueIn } from '../chart/store.js';

export type Context = Record<PropertyKey, unknown>;
export type Key = string | symbol;

export const ABSENT = Symbol('absent');

/** A machine's context, as one slot a field. A slot holds its value's id plus one, or 0 where there is no such field. */
export class ContextSlots {
  readonly slots = new Map<Key, Slot>();
  /** The fields in which an unknown may also mean that there is no such field. */
  readonly optional = new Set<Key>();
  /** Whether any field has been given an unknown so far, in any state. */
  mayHoldUnknowns = false;

  constructor(
    private readonly layout: SlotLayout,
    private readonly labels: LabelTable,
    /** Why a field is to be unknown whatever is assigned to it, if it is. */
    readonly whyUnknown: (field: string) => string | undefined,
  ) {}

  names(): string[] {
    return [...this.slots.keys()].filter((key) => typeof key === 'string');
  }

  private slotOf(key: Key): Slot {
    return this.slots.get(key) ?? cached(this.slots, key, () => this.layout.whole());
  }

  /** The field's content, which is for looking at and not for the user's code. */
  content(store: Store, key: Key): unknown {
    return this.valueOf(store.get(this.slots.get(key) ?? FUTURE_SLOTS));
  }

  /** The field's value in a step. `owner` tells this actor's fields from those of others. */
  get(store: Store, key: Key, heap: () => Heap, owner: string): unknown {
    const slot = this.slots.get(key) ?? FUTURE_SLOTS;
    const number = store.get(slot);
    const content = this.valueOf(number);
    if (typeof content !== 'object' || content === null) return content;
    return store.objects?.get(slot) ?? heap().load(`${owner} ${slot.word}`, number - 1);
  }

  /** The fields with objects that the step has read or written, or `all` that have any. */
  holders(store: Store, heap: Heap, owner: string, all: boolean): Holder[] {
    const { values } = this.labels;
    if (all) store.dependOn(FUTURE_SLOTS);
    return [...this.slots].flatMap(([key, slot]) => {
      const name = `${owner} ${slot.word}`;
      const value =
        all || store.objects?.has(slot) || (heap.isLoaded(name) && !store.written.includes(slot))
          ? this.get(store, key, () => heap, owner)
          : undefined;
      if (typeof value !== 'object' || value === null) return [];
      const id = valueIn(store.words, slot) - 1;
      return {
        name,
        value,
        content: values.contentOf(id),
        keep: (labelled: number) => labelled !== id && store.set(slot, labelled + 1),
      };
    });
  }

  /** The words, with each field's content in place of its labelled value. */
  withoutLabels(words: number[]): number[] {
    for (const { word } of this.slots.values())
      if (words[word]) words[word] = this.labels.values.contentOf(words[word] - 1) + 1;
    return words;
  }

  /** Whether the field now holds something else. */
  set(store: Store, key: Key, value: unknown): boolean {
    const slot = this.slotOf(key);
    const why = typeof key === 'string' ? this.whyUnknown(key) : undefined;
    if (standsForMissing(value)) this.optional.add(key);
    const { values } = this.labels;
    const content = this.labels.contentOf(why === undefined ? value : new Unknown(why));
    this.mayHoldUnknowns ||= holdsUnknown(values.value(content));
    const changes = values.contentOf(valueIn(store.words, slot) - 1) !== content;
    store.set(slot, content + 1);
    const isObject = why === undefined && typeof value === 'object' && value !== null && !isUnknown(value);
    if (isObject || store.objects?.has(slot)) {
      const objects = new Map(store.objects);
      if (isObject) objects.set(slot, value);
      else objects.delete(slot);
      store.objects = objects;
    }
    return changes;
  }

  keys(store: Store): Key[] {
    store.dependOn(FUTURE_SLOTS);
    const keys: Key[] = [];
    for (const [key, slot] of this.slots) if (store.get(slot) !== 0) keys.push(key);
    return keys;
  }

  /** The contents of all fields, in a new object each time. */
  contents(store: Store): Context {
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
    return number === 0 ? ABSENT : this.labels.values.value(number - 1);
  }
}
