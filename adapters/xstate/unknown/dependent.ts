import { isUnknown, Unknown } from '../../../src/automaton/unknown.js';

/** One unknown that a function read. */
export interface Reading {
  /** From the function's arguments (`event.card`, `context.user.role`, `params.n`, `input`), or `Date.now()`. */
  readonly path: string;
  /** The very object that the caller put in the arguments, or `CLOCK`, `CHANCE` or `OUTSIDE`. */
  readonly unknown: Unknown;
}

export const CLOCK = new Unknown('is the clock');
export const CHANCE = new Unknown('is random');
/** Code or state outside the machine that cannot be followed. */
export const OUTSIDE = new Unknown('is outside the machine');

/** An unknown that a function computed from others. Every unknown in an answer is one. */
export class Dependent extends Unknown {
  /** `readings` is never empty. */
  constructor(readonly readings: readonly Reading[]) {
    super(`comes from ${describe(readings[0]!)}`);
  }

  /** Such as "reads event.card, which has no sample". */
  get reason(): string {
    return `reads ${describe(this.readings[0]!)}`;
  }
}

function describe({ path, unknown }: Reading): string {
  return `${path}, which ${unknown.origin}`;
}

/** The key under which an open-ended object holds the unknown that stands for all the keys it does not list. */
export const REST = Symbol('any other key');

/** An object that has `fields` and may have any other key: `openEnded({ type: 'PAY' }, new Unknown('has no sample'))`. */
export function openEnded<Fields extends object>(fields: Fields, rest: Unknown): Fields {
  return { ...fields, [REST]: rest };
}

export function restOf(value: object): Unknown | undefined {
  return (value as { [REST]?: Unknown })[REST];
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function isRecord(value: unknown): value is Record<PropertyKey, unknown> {
  if (!isObject(value)) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** What an array, plain object, Map or Set holds. Instances of other classes are never looked into. */
export function partsOf(value: object): readonly unknown[] {
  if (Array.isArray(value)) return restOf(value) ? [restOf(value)] : value;
  if (isRecord(value)) return Reflect.ownKeys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
  if (value instanceof Map) return [...value.keys(), ...value.values(), restOf(value)];
  return value instanceof Set ? [...value, restOf(value)] : [restOf(value)];
}

/** Every unknown in a value, at any depth. An open-ended object holds one. */
export function unknownsIn(value: unknown): Unknown[] {
  const found: Unknown[] = [];
  const seen = new Set([value]);
  for (const part of seen) {
    if (isUnknown(part)) found.push(part);
    else if (isObject(part)) for (const inner of partsOf(part)) if (isObject(inner)) seen.add(inner);
  }
  return found;
}

const holders = new WeakMap<object, boolean>();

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

export function pathTo(parent: string, key: PropertyKey): string {
  if (typeof key === 'symbol') return parent;
  if (parent === '') return String(key);
  return /^[\p{L}_$][\p{L}\d_$]*$/u.test(String(key)) ? `${parent}.${key}` : `${parent}[${key}]`;
}
