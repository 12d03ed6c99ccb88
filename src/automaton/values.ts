import { KripkitError } from './errors.js';
import { IntList } from './int-list.js';
import { SequenceTable } from './sequence-table.js';
import { copyOf, type Shape, shapeOf } from './shapes.js';
import { isUnknown } from './unknown.js';

const MAX_VALUE_DEPTH = 500;

const ANY_UNKNOWN = Symbol('unknown');
const ANY_OBJECT = Symbol('unknown object');
const NEGATIVE_ZERO = Symbol('-0');
const NONE = -1;

function withPairsSorted(ids: readonly number[]): readonly number[] {
  let sorted = true;
  for (let i = 3; sorted && i < ids.length; i += 2) sorted = ids[i - 2]! < ids[i]!;
  if (sorted) return ids;
  const starts = Array.from({ length: ids.length >> 1 }, (_, pair) => 2 * pair + 1);
  starts.sort((a, b) => ids[a]! - ids[b]! || ids[a + 1]! - ids[b + 1]!);
  return [ids[0]!, ...starts.flatMap((start) => [ids[start]!, ids[start + 1]!])];
}

/**
 * Numbers values by their structure. Arrays, plain objects, Map, Set, Date and small instances that keep all their
 * state in ordinary fields are compared by content; functions and other objects by identity, since they may hide state.
 */
export class ValueTable {
  /** Whether two values were given one id although their keys or members come in different orders. */
  mergedOrders = false;
  private readonly values: unknown[] = [];
  private readonly contents = new Map<number, number>();
  private readonly atoms = new Map<unknown, number>();
  /** An object is listed as its class and then its parts. A part that leads back to an ancestor is minus its distance. */
  private readonly lists = new SequenceTable();
  private readonly idOfList = new IntList();
  /** The first order in which each list's pairs were seen. */
  private readonly firstOrder = new IntList();
  private readonly ancestors: unknown[] = [];
  private cyclesSeen = 0;

  /** With `keepOrder`, the order of keys and members tells values apart. */
  constructor(private readonly keepOrder = false) {}

  intern(value: unknown): number {
    if (typeof value !== 'object' || value === null) {
      return this.atom(Object.is(value, -0) ? NEGATIVE_ZERO : value, value);
    }
    const shape = shapeOf(value);
    if (!shape) return this.atom(isUnknown(value) ? (value.isObject ? ANY_OBJECT : ANY_UNKNOWN) : value, value);
    if (this.ancestors.length >= MAX_VALUE_DEPTH) {
      throw new KripkitError('too-large', `A value in memory is nested more than ${MAX_VALUE_DEPTH} levels deep.`, {
        hint: 'List its field under the option "ignore".',
      });
    }
    this.ancestors.push(value);
    try {
      return this.internParts(value, shape);
    } finally {
      this.ancestors.pop();
    }
  }

  /** A value with this content. It is the table's own, shares its equal parts with others, and must not be changed. */
  value(id: number): unknown {
    return this.values[id];
  }

  /** A further id for a content, for values that differ from it in something that the table does not see. */
  addVariant(content: number): number {
    const id = this.values.push(this.values[content]) - 1;
    this.contents.set(id, content);
    return id;
  }

  contentOf(id: number): number {
    return this.contents.get(id) ?? id;
  }

  get hasVariants(): boolean {
    return this.contents.size > 0;
  }

  private internParts(value: object, shape: Shape): number {
    const cyclesBefore = this.cyclesSeen;
    const parts = shape.parts(value);
    const kind = Object.getPrototypeOf(value) ?? Object.prototype;
    const ids = [this.atom(kind, kind)];
    for (const part of parts) ids.push(this.internPart(part));

    const asWritten = this.lists.intern(ids);
    const ordered = shape.paired && !this.keepOrder ? withPairsSorted(ids) : ids;
    const list = ordered === ids ? asWritten : this.lists.intern(ordered);
    while (this.idOfList.length <= list) {
      this.idOfList.push(NONE);
      this.firstOrder.push(NONE);
    }
    if (this.idOfList.items[list] === NONE) {
      const kept = this.cyclesSeen === cyclesBefore ? this.withSharedParts(value, shape, parts, ids) : copyOf(value);
      this.idOfList.items[list] = this.values.push(kept) - 1;
      this.firstOrder.items[list] = asWritten;
    } else if (this.firstOrder.items[list] !== asWritten) this.mergedOrders = true;
    return this.idOfList.items[list]!;
  }

  private internPart(part: unknown): number {
    const depth = typeof part === 'object' ? this.ancestors.indexOf(part) : NONE;
    if (depth === NONE) return this.intern(part);
    this.cyclesSeen++;
    return depth - this.ancestors.length;
  }

  private withSharedParts(value: object, shape: Shape, parts: readonly unknown[], ids: readonly number[]): object {
    const shared = parts.map((part, i) => (isUnknown(part) ? part : this.values[ids[i + 1]!]));
    const copy = shape.blank(value);
    shape.fill(copy, shared);
    // Equal members of a Set, or keys of a Map, would have become one.
    return shape.parts(copy).length === parts.length ? copy : copyOf(value);
  }

  private atom(key: unknown, value: unknown): number {
    let id = this.atoms.get(key);
    if (id === undefined) {
      id = this.values.push(value) - 1;
      this.atoms.set(key, id);
    }
    return id;
  }
}
