import {
  enumerableKeys,
  type Fields,
  isObject,
  isPrimitive,
  kindOf,
  mapParts,
  partsOf,
  reachable,
} from '../containers.js';
import type { Heap } from './heap.js';
import { derive, isSymbolic, type Symbolic } from './symbolic.js';

const MAX_DEPTH = 24;

/**
 * One value that covers all of `values`, with unknowns only where they differ. `cause` picks among them.
 * Inside a path, give its heap and the time before which its objects may still change.
 */
export function join(values: readonly unknown[], cause: Symbolic, within?: { heap: Heap; since: number }): unknown {
  const isSettled = (value: object) => !within?.heap.owns(value) || within.heap.birth(value) >= within.since;
  const open = new Set<unknown>();
  const cover = (operands: readonly unknown[]): unknown => {
    const options = within ? operands.map(within.heap.resolve) : operands;
    const [first] = options;
    if (options.every((option) => Object.is(option, first))) return first;
    const alike = (option: unknown) => isObject(option) && isSettled(option) && haveOneForm(option, first);
    if (open.size < MAX_DEPTH && !open.has(first) && options.every(alike)) {
      open.add(first);
      const joined = coverParts(options as object[], cover);
      open.delete(first);
      within?.heap.joined.set(joined, cause);
      return joined;
    }
    within?.heap.escape(options);
    const truths = new Set(options.map((option) => (isSymbolic(option) ? option.traits.truthy : Boolean(option))));
    return derive([cause, ...reachable(options)], {
      truthy: truths.size === 1 ? [...truths][0] : undefined,
      fresh: options.every((option) => isPrimitive(option) || (isSymbolic(option) && option.traits.fresh)),
    });
  };
  return cover(values);
}

function coverParts(options: object[], cover: (parts: unknown[]) => unknown): object {
  const first = options[0]!;
  if (first instanceof Date) return new Date(first);
  if (first instanceof Set) return new Set(first);
  if (first instanceof Map)
    return new Map([...first.keys()].map((key) => [key, cover(options.map((map) => (map as typeof first).get(key)))]));
  return mapParts(first, (_, key) => cover(options.map((option) => (option as Fields)[key])));
}

/** Whether two objects differ at most in the values of their properties or entries. */
function haveOneForm(a: object, b: unknown): boolean {
  if (!isObject(b) || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (Object.getPrototypeOf(a) === Date.prototype) return Object.is(Number(a), Number(b));
  if (!kindOf(a)) return false;
  const [ours, theirs] = [formOf(a), formOf(b)];
  return ours.length === theirs.length && ours.every((key, index) => Object.is(key, theirs[index]));
}

function formOf(value: object): readonly unknown[] {
  if (value instanceof Map) return [...value.keys()];
  if (value instanceof Set) return partsOf(value);
  return Array.isArray(value) ? [value.length, ...Object.keys(value)] : enumerableKeys(value);
}
