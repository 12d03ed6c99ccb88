import { isUnknown } from './unknown.js';

/** How to take one kind of object apart and put it together again. */
export interface Shape<T extends object = object> {
  /** Whether the parts are (key, value) pairs whose order means nothing. */
  readonly paired: boolean;
  parts(value: T): readonly unknown[];
  /** An object of the same class, to be filled. */
  blank(like: T): T;
  /** Replaces what the object holds. */
  fill(value: T, parts: readonly unknown[]): void;
}

type Fields = Record<PropertyKey, unknown>;

/** An instance that holds more objects than this is a service or a document, not a value. */
const MOST_OBJECTS_IN_INSTANCE = 200;
/** Native code, private fields, and what compilers turn private fields into. */
const HIDES_STATE = /\[native code\]|#[\p{L}_$]|\.set\(this\b|[pP]rivate(Add|Field)/u;

function eachPair(parts: readonly unknown[], visit: (key: unknown, value: unknown) => void): void {
  for (let i = 0; i < parts.length; i += 2) visit(parts[i], parts[i + 1]);
}

/** As `Reflect.ownKeys`, for which V8 has no quick way. */
function ownKeys(value: object): PropertyKey[] {
  const names = Object.getOwnPropertyNames(value);
  const symbols = Object.getOwnPropertySymbols(value);
  return symbols.length === 0 ? names : [...names, ...symbols];
}

function pairsOf(value: Fields, keys: readonly PropertyKey[]): unknown[] {
  const parts: unknown[] = [];
  for (const key of keys) parts.push(key, value[key]);
  return parts;
}

/** Stands where an array has no item at all, which `map` and `forEach` can tell from undefined. */
const HOLE = Symbol('hole');

const ARRAY: Shape<unknown[]> = {
  paired: false,
  parts: (value) =>
    value.includes(undefined) ? Array.from(value, (item, i) => (i in value ? item : HOLE)) : [...value],
  blank: () => [],
  fill(value, parts) {
    value.length = 0;
    for (const part of parts) {
      if (part === HOLE) value.length++;
      else value.push(part);
    }
  },
};

const RECORD: Shape<Fields> = {
  paired: true,
  parts: (value) => pairsOf(value, ownKeys(value)),
  blank: (like) => Object.create(Object.getPrototypeOf(like)),
  fill(value, parts) {
    for (const key of Reflect.ownKeys(value)) Reflect.deleteProperty(value, key);
    eachPair(parts, (key, item) => setField(value, key as PropertyKey, item));
  },
};

/** The stack only says where it was made. */
const ERROR: Shape<Fields> = {
  ...RECORD,
  parts: (value) =>
    pairsOf(
      value,
      Reflect.ownKeys(value).filter((key) => key !== 'stack'),
    ),
  blank: (like) => Object.setPrototypeOf(new Error(), Object.getPrototypeOf(like)),
  fill(value, parts) {
    RECORD.fill(value, parts);
    for (const key of ['message', 'cause'])
      if (Object.hasOwn(value, key)) Object.defineProperty(value, key, { enumerable: false });
  },
};

const SET: Shape<Set<unknown>> = {
  paired: true,
  parts: (value) => [...value].flatMap((member) => [member, true]),
  blank: () => new Set(),
  fill(value, parts) {
    value.clear();
    eachPair(parts, (member) => value.add(member));
  },
};

const MAP: Shape<Map<unknown, unknown>> = {
  paired: true,
  parts: (value) => [...value].flat(),
  blank: () => new Map(),
  fill(value, parts) {
    value.clear();
    eachPair(parts, (key, item) => value.set(key, item));
  },
};

const DATE: Shape<Date> = {
  paired: false,
  parts: (value) => [value.getTime()],
  blank: () => new Date(0),
  fill: (value, [time]) => value.setTime(time as number),
};

const NUMBERS: Shape<Uint8Array> = {
  paired: false,
  parts: (value) => [...value],
  blank: (like) => Uint8Array.prototype.slice.call(like),
  fill: (value, parts) => value.set(parts as number[]),
};

const BUILT_IN = new Map<unknown, Shape>([
  [Array.prototype, ARRAY],
  [Object.prototype, RECORD],
  [null, RECORD],
  [Set.prototype, SET],
  [Map.prototype, MAP],
  [Date.prototype, DATE],
]);

/** Sets a field even if it is called `__proto__`. */
export function setField(record: object, key: PropertyKey, value: unknown): void {
  if (key in record)
    Reflect.defineProperty(record, key, { value, writable: true, enumerable: true, configurable: true });
  else (record as Fields)[key] = value;
}

const openClasses = new WeakMap<object, boolean>();

/** Whether the instances of a class keep all their state in ordinary fields. */
function isOpenClass(prototype: object | null): boolean {
  if (prototype === null) return false;
  if (prototype === Object.prototype || prototype === Error.prototype) return true;
  let open = openClasses.get(prototype);
  if (open === undefined) {
    const maker: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    const isNativeError = typeof maker === 'function' && /^(Type|Range|Syntax|Reference)Error$/.test(maker.name);
    const isPlain = typeof maker === 'function' && !HIDES_STATE.test(Function.prototype.toString.call(maker));
    open = (isNativeError || isPlain) && isOpenClass(Object.getPrototypeOf(prototype));
    openClasses.set(prototype, open);
  }
  return open;
}

/** Whether an instance is a small piece of plain data, with no functions or getters of its own. */
function isData(instance: object): boolean {
  const seen = new Set([instance]);
  for (const value of seen) {
    if (seen.size > MOST_OBJECTS_IN_INSTANCE) return false;
    const prototype = Object.getPrototypeOf(value);
    let parts = BUILT_IN.get(prototype)?.parts(value);
    if (!parts && isOpenClass(prototype)) {
      const fields = Reflect.ownKeys(value).filter((key) => key !== 'stack');
      parts = fields.map((key) => {
        const field = Object.getOwnPropertyDescriptor(value, key)!;
        return field.get ?? field.value;
      });
      if (parts.some((part) => typeof part === 'function')) return false;
    }
    for (const part of parts ?? []) if (typeof part === 'object' && part !== null) seen.add(part);
  }
  return Reflect.ownKeys(instance).length > 0;
}

/** Undefined for what has no parts that can be trusted to be all of it: primitives, functions, opaque objects. */
export function shapeOf(value: unknown): Shape | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const prototype = Object.getPrototypeOf(value);
  const builtIn = BUILT_IN.get(prototype);
  if (builtIn || isUnknown(value)) return builtIn;
  if (ArrayBuffer.isView(value)) return value instanceof DataView ? undefined : NUMBERS;
  if (!isOpenClass(prototype) || !isData(value)) return undefined;
  return value instanceof Error ? ERROR : RECORD;
}

/**
 * A deep copy of what memory compares by content. Objects that may hide state are shared, and `onShared` is told.
 * Each function gets a copy, so that one which changes its argument cannot spoil the states already found.
 */
export function copyOf<T>(value: T, onShared: (opaque: object) => void = () => {}, copies?: Map<object, object>): T {
  if (typeof value !== 'object' || value === null || isUnknown(value)) return value;
  // Most memories and events are flat.
  if (
    !copies &&
    Object.getPrototypeOf(value) === Object.prototype &&
    Object.values(value).every((part) => typeof part !== 'object' || part === null)
  ) {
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
