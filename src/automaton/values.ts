import { KripkitError } from './errors.js';
import { isUnknown } from './unknown.js';
import { VectorTable } from './vector-table.js';

export const MAX_VALUE_DEPTH = 500;

// The empty list of each shape. Ids of values are never negative.
const [ARRAY, OBJECT, SET, MAP, DATE, ANCESTOR] = [-1, -2, -3, -4, -5, -6];
const ANY_UNKNOWN = Symbol('unknown');
const NEGATIVE_ZERO = Symbol('-0');

type Entry = [key: number, value: number];

/**
 * Numbers values by their structure. Arrays, plain objects, Map, Set and Date are compared by content;
 * functions and instances of any other class by identity, since they may hide state.
 */
export class ValueTable {
  /** Whether two values were given one id although their keys or members come in different orders. */
  mergedOrders = false;
  private readonly values: unknown[] = [];
  private readonly atoms = new Map<unknown, number>();
  /** Lists as chains of (list so far, next item). */
  private readonly cells = new VectorTable(2);
  private readonly cell = new Int32Array(2);
  private readonly idOfList: (number | undefined)[] = [];
  private readonly firstOrder = new Map<number, number>();
  private readonly ancestors: object[] = [];

  /** With `keepOrder`, the order of keys and members tells values apart. */
  constructor(private readonly keepOrder = false) {}

  intern(value: unknown): number {
    if (typeof value !== 'object' || value === null)
      return this.atom(Object.is(value, -0) ? NEGATIVE_ZERO : value, value);
    if (isUnknown(value)) return this.atom(ANY_UNKNOWN, value);
    const depth = this.ancestors.indexOf(value);
    if (depth >= 0) return this.list(this.append(ANCESTOR, this.ancestors.length - depth), undefined);
    if (this.ancestors.length >= MAX_VALUE_DEPTH) {
      throw new KripkitError('too-large', `A value in memory is nested more than ${MAX_VALUE_DEPTH} levels deep.`, {
        hint: 'List its field under the option "ignore".',
      });
    }
    this.ancestors.push(value);
    try {
      return this.internObject(value);
    } finally {
      this.ancestors.pop();
    }
  }

  /** The first value that was given this id. It is not a copy. */
  value(id: number): unknown {
    return this.values[id];
  }

  private internObject(value: object): number {
    switch (Object.getPrototypeOf(value)) {
      case Array.prototype: {
        let list = ARRAY;
        for (const item of value as unknown[]) list = this.append(list, this.intern(item));
        return this.list(list, value);
      }
      case Object.prototype:
      case null: {
        const record = value as Record<PropertyKey, unknown>;
        return this.unordered(
          OBJECT,
          Reflect.ownKeys(value).map((key) => this.entry(key, record[key])),
          value,
        );
      }
      case Set.prototype:
        return this.unordered(
          SET,
          Array.from(value as Set<unknown>, (member) => this.entry(member, true)),
          value,
        );
      case Map.prototype:
        return this.unordered(
          MAP,
          Array.from(value as Map<unknown, unknown>, ([key, item]) => this.entry(key, item)),
          value,
        );
      case Date.prototype:
        return this.list(this.append(DATE, this.intern((value as Date).getTime())), value);
      default:
        return this.atom(value, value);
    }
  }

  private entry(key: unknown, value: unknown): Entry {
    return [this.intern(key), this.intern(value)];
  }

  private unordered(shape: number, entries: Entry[], value: object): number {
    const chain = () => entries.reduce((list, [key, item]) => this.append(this.append(list, key), item), shape);
    const asWritten = chain();
    if (this.keepOrder) return this.list(asWritten, value);
    entries.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    const id = this.list(chain(), value);
    const first = this.firstOrder.get(id);
    if (first === undefined) this.firstOrder.set(id, asWritten);
    else if (first !== asWritten) this.mergedOrders = true;
    return id;
  }

  private append(list: number, item: number): number {
    this.cell[0] = list;
    this.cell[1] = item;
    return this.cells.intern(this.cell);
  }

  private list(list: number, value: unknown): number {
    const index = list - ANCESTOR;
    while (this.idOfList.length <= index) this.idOfList.push(undefined);
    this.idOfList[index] ??= this.values.push(value) - 1;
    return this.idOfList[index];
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
