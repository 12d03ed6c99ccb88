import { isUnknown, type Unknown } from '../../automaton/unknown.js';
import { holdsUnknown, isObject, isRecord, reachable, restOf, unknownsIn } from './containers.js';
import { pathTo } from './dependent.js';
import { STOP, touch, watch } from './watch.js';

const views = new WeakMap<object, { raw: object; path: string }>();

/** What stands behind a view. */
export const viewed = (value: unknown) => (isObject(value) ? views.get(value) : undefined);

const ANYTHING = [true, false, 0, 1, '', undefined, {}];

/** Stops the running code. What it returns goes only to code whose result is already lost, or that runs later. */
function stop(path: string, unknown: Unknown): unknown {
  if (!watch.running) return unknown;
  if (touch({ path, unknown }, 'throw')) throw STOP;
  return ANYTHING[watch.touches % ANYTHING.length];
}

/** Reading a value that holds an unknown is as bad as reading the unknown: `===` on it could not be seen. */
function guarded(value: unknown, path: string): unknown {
  if (!holdsUnknown(value)) return value;
  return watch.running ? stop(path, unknownsIn(value)[0]!) : value;
}

/**
 * A view of `value` that real code may be given. Reading a property that holds an unknown stops the code, and so does
 * a write. The other properties are handed out as they are, so that they still equal the user's constants.
 */
export function shield(value: unknown, path: string): unknown {
  if (!isRecord(value) || !holdsUnknown(value)) return guarded(value, path);
  const rest = restOf(value);
  const read = (key: PropertyKey) =>
    rest && !Object.hasOwn(value, key) ? stop(pathTo(path, key), rest) : guarded(value[key], pathTo(path, key));
  const refuse = () => {
    guarded(value, path);
    return false;
  };
  const view = new Proxy(Object.create(Object.getPrototypeOf(value)), {
    get: (_, key) => (isObject(value[key]) || rest ? read(key) : value[key]),
    has(_, key) {
      read(key);
      return key in value;
    },
    getOwnPropertyDescriptor(_, key) {
      const part = read(key);
      return Object.hasOwn(value, key)
        ? { value: part, enumerable: true, writable: true, configurable: true }
        : undefined;
    },
    ownKeys() {
      guarded(value, path);
      return Reflect.ownKeys(value);
    },
    set: refuse,
    defineProperty: refuse,
    deleteProperty: refuse,
    setPrototypeOf: refuse,
    preventExtensions: refuse,
  });
  views.set(view, { raw: value, path });
  return view;
}

/** Stops the running code if a value that it gives away holds an unknown, in a view or behind a getter. */
export function refuseViews(value: unknown): void {
  if (!isObject(value)) return;
  reachable([value], (part) => {
    const view = viewed(part) ?? (isUnknown(part) ? { raw: part, path: 'a value' } : undefined);
    if (view) return void guarded(view.raw, view.path);
    if (isRecord(part)) Object.values(part);
    return part;
  });
}
