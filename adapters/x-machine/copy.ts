import { isUnknown } from '../../src/automaton/unknown.js';

/**
 * A deep copy of what memory compares by content. Instances of other classes are shared, and `onShared` is told.
 * Each function gets a copy, so that one which changes its argument cannot spoil the states already found.
 */
export function copyOf<T>(value: T, onShared: (instance: object) => void, copies = new Map<object, unknown>()): T {
  if (typeof value !== 'object' || value === null || isUnknown(value)) return value;
  if (copies.has(value)) return copies.get(value) as T;
  const copy = (part: unknown) => copyOf(part, onShared, copies);
  const start = <Copy>(empty: Copy) => {
    copies.set(value, empty);
    return empty as Copy & T;
  };

  const prototype = Object.getPrototypeOf(value);
  if (prototype === Date.prototype) return start(new Date(+value));
  if (prototype === Set.prototype) {
    const set = start(new Set());
    for (const member of value as unknown as Set<unknown>) set.add(copy(member));
    return set;
  }
  if (prototype === Map.prototype) {
    const map = start(new Map());
    for (const [key, item] of value as unknown as Map<unknown, unknown>) map.set(copy(key), copy(item));
    return map;
  }
  if (prototype !== Array.prototype && prototype !== Object.prototype && prototype !== null) {
    onShared(value);
    return value;
  }
  const record: Record<string, unknown> = start<object>(Array.isArray(value) ? [...value] : { ...value }) as never;
  for (const key of Object.keys(record)) if (typeof record[key] === 'object') record[key] = copy(record[key]);
  return record as T;
}
