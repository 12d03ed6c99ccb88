import { isUnknown, type Unknown } from '../../automaton/unknown.js';

export type Fields = Record<PropertyKey, unknown>;

/** The key under which an open-ended object holds the unknown that stands for all the keys it does not list. */
export const REST = Symbol('any other key');

/** An object with an unknown under this key stands for one of several, and so may be any other that is like it. */
export const ONE_OF_SEVERAL = Symbol('which object');

/** An object that has `fields` and may have any other key: `openEnded({ type: 'PAY' }, new Unknown('has no sample'))`. */
export function openEnded<Known extends object>(fields: Known, rest: Unknown): Known {
  return { ...fields, [REST]: rest };
}

export function restOf(value: object): Unknown | undefined {
  return Object.hasOwn(value, REST) ? (value as { [REST]: Unknown })[REST] : undefined;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function isPrimitive(value: unknown): boolean {
  return !isObject(value) && typeof value !== 'function';
}

export function isRecord(value: unknown): value is Fields {
  return kindOf(value) === 'record';
}

/** The kinds of value that unknowns may sit in. Instances of any other class are never looked into. */
export function kindOf(value: unknown): 'record' | 'array' | 'map' | 'set' | undefined {
  if (!isObject(value)) return undefined;
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return 'record';
  if (prototype === Array.prototype) return 'array';
  if (prototype === Map.prototype) return 'map';
  return prototype === Set.prototype ? 'set' : undefined;
}

/** What a container holds. No getter is run. */
export function partsOf(value: unknown): readonly unknown[] {
  switch (kindOf(value)) {
    case 'record':
      return Reflect.ownKeys(value as object).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
    case 'array':
      return value as unknown[];
    case 'map':
      return [...(value as Map<unknown, unknown>)].flat();
    case 'set':
      return [...(value as Set<unknown>)];
    case undefined:
      return [];
  }
}

/** The objects and functions that some values are or hold, at any depth. `see` may put another value in a part's place. */
export function reachable(values: readonly unknown[], see = (part: unknown) => part): Set<object> {
  const found = new Set<object>();
  const add = (part: unknown) => {
    const seen = isPrimitive(part) ? part : see(part);
    if (!isPrimitive(seen)) found.add(seen as object);
  };
  values.forEach(add);
  for (const value of found) partsOf(value).forEach(add);
  return found;
}

export function enumerableKeys(value: object): (string | symbol)[] {
  const symbols = Object.getOwnPropertySymbols(value);
  return [...Object.keys(value), ...symbols.filter((key) => Object.prototype.propertyIsEnumerable.call(value, key))];
}

/** Every unknown in a value, at any depth. An open-ended object holds one. */
export function unknownsIn(value: unknown): Unknown[] {
  return [...reachable([value])].filter(isUnknown);
}

let holders = new WeakMap<object, boolean>();

/** After a value has been changed in place. */
export function forgetHolders(): void {
  holders = new WeakMap();
}

/** Whether a value is unknown or holds an unknown. The answer is remembered, so the value must not change. */
export function holdsUnknown(value: unknown): boolean {
  if (!isObject(value)) return false;
  let holds = holders.get(value);
  if (holds === undefined) {
    holds = unknownsIn(value).length > 0;
    holders.set(value, holds);
  }
  return holds;
}
