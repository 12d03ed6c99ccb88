import { isUnknown, type Unknown } from '../../../src/automaton/unknown.js';
import { type Fields, holdsUnknown, isObject, isRecord, reachable, restOf, shapeOf, unknownsIn } from './containers.js';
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

/**
 * A view of `value` that real code may be given: reading an unknown part of it, or writing to it, stops the code.
 * Parts that hold no unknown are handed out as they are, so that they still equal the user's constants.
 */
export function shield(value: unknown, path: string, made = new Map<object, object>()): unknown {
  if (!holdsUnknown(value)) return value;
  const raw = value as Fields;
  const whole = () => stop(path, unknownsIn(raw)[0]!);
  const shape = shapeOf(raw);
  // Equal-looking values are shared in memory, but two that hold unknowns need not be the same object.
  if ((shape !== 'record' && shape !== 'array') || made.has(raw)) return whole();

  const rest = restOf(raw);
  const parts = new Map<PropertyKey, unknown>();
  const isOpen = (key: PropertyKey) => rest !== undefined && !Object.hasOwn(raw, key);
  const read = (key: PropertyKey) => {
    if (isOpen(key)) return stop(pathTo(path, key), rest!);
    const part = parts.get(key) ?? shield(raw[key], pathTo(path, key), made);
    if (viewed(part)) parts.set(key, part);
    return part;
  };
  const refuse = () => Boolean(whole()) && false;
  const view = new Proxy(Array.isArray(raw) ? new Array(raw.length) : Object.create(Object.getPrototypeOf(raw)), {
    get: (_, key) => read(key),
    has: (_, key) => (isOpen(key) ? Boolean(read(key)) : key in raw),
    ownKeys() {
      if (rest) stop(path, rest);
      return Reflect.ownKeys(raw);
    },
    getOwnPropertyDescriptor(target, key) {
      if (isOpen(key)) read(key);
      if (Object.hasOwn(target, key)) return Reflect.getOwnPropertyDescriptor(target, key);
      return Object.hasOwn(raw, key) ? { get: () => read(key), enumerable: true, configurable: true } : undefined;
    },
    set: refuse,
    defineProperty: refuse,
    deleteProperty: refuse,
    setPrototypeOf: refuse,
    preventExtensions: refuse,
  });
  views.set(view, { raw, path });
  made.set(raw, view);
  return view;
}

/** Stops the running code if a value that it gives away holds an unknown, in a view or behind a getter. */
export function refuseViews(value: unknown): void {
  reachable([value], (part) => {
    const { raw, path } = viewed(part) ?? { raw: part, path: 'a value' };
    if (raw !== part || isUnknown(part)) return void stop(path, unknownsIn(raw)[0]!);
    if (isRecord(part)) Object.values(part);
    return part;
  });
}
