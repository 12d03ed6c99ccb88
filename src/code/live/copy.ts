import { shapeOf } from '../../automaton/shapes.js';
import { isUnknown } from '../../automaton/unknown.js';
import { isObject } from './containers.js';

/**
 * A deep copy of what memory compares by content. Objects that may hide state are shared, and `onShared` is told.
 * Each function gets a copy, so that one which changes its argument cannot spoil the states already found.
 */
export function copyOf<T>(value: T, onShared: (opaque: object) => void, copies?: Map<object, object>): T {
  if (!isObject(value) || isUnknown(value)) return value;
  // Most memories and events are flat.
  if (!copies && Object.getPrototypeOf(value) === Object.prototype && !Object.values(value).some(isObject)) {
    return { ...value };
  }
  const known = copies ?? new Map<object, object>();
  if (known.has(value)) return known.get(value) as T;
  const shape = shapeOf(value);
  if (!shape) {
    onShared(value);
    return value;
  }
  const copy = shape.blank(value);
  known.set(value, copy);
  shape.fill(
    copy,
    shape.parts(value).map((part) => copyOf(part, onShared, known)),
  );
  return copy as T;
}
