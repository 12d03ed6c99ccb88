import { isUnknown } from './unknown.js';

export type JsonValue = null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };
export type JsonObject = Record<string, JsonValue>;

function encodeFields(value: object, ancestors: readonly object[]): JsonObject {
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, encode(item, ancestors)]));
}

function encodeObject(value: object, ancestors: readonly object[]): JsonValue {
  const all = (items: Iterable<unknown>) => Array.from(items, (item) => encode(item, ancestors));
  if (isUnknown(value)) return { $unknown: true };
  if (Array.isArray(value)) return all(value);
  if (value instanceof Set) return { $set: all(value) };
  if (value instanceof Map) return { $map: all(value) };
  if (value instanceof Date) return { $date: Number.isNaN(value.getTime()) ? null : value.toISOString() };
  if (value instanceof Error) return { $error: value.message };
  const prototype = Object.getPrototypeOf(value);
  if (prototype !== null && prototype !== Object.prototype)
    return { $opaque: String(prototype.constructor?.name ?? 'object') };
  const fields = encodeFields(value, ancestors);
  return tagOf(fields) ? { $object: fields } : fields;
}

function encode(value: unknown, ancestors: readonly object[]): JsonValue {
  switch (typeof value) {
    case 'string':
    case 'boolean':
      return value;
    case 'number':
      return Number.isFinite(value) ? value + 0 : { $number: String(value) };
    case 'bigint':
      return { $bigint: String(value) };
    case 'undefined':
      return { $undefined: true };
    case 'symbol':
    case 'function':
      return { $opaque: typeof value };
    case 'object':
      if (value === null) return null;
      return ancestors.includes(value) ? { $cycle: true } : encodeObject(value, [...ancestors, value]);
  }
}

/** The tag of a value that JSON has no form for, such as `$set` in `{ "$set": [1, 2] }`. */
export function tagOf(value: JsonObject): string | undefined {
  const keys = Object.keys(value);
  return keys.length === 1 && keys[0]!.startsWith('$') ? keys[0] : undefined;
}

/** A context or an event as plain JSON. The outermost object is never tagged. */
export function toJsonObject(value: object): JsonObject {
  return encodeFields(value, [value]);
}

const DECODERS: Record<string, (content: JsonValue) => unknown> = {
  $set: (members) => new Set(fromJson(members) as unknown[]),
  $map: (entries) => new Map(fromJson(entries) as [unknown, unknown][]),
  $date: (time) => new Date((time as string | null) ?? Number.NaN),
  $error: (message) => new Error(message as string),
  $number: Number,
  $bigint: (digits) => BigInt(digits as string),
  $object: (fields) => fromJsonObject(fields as JsonObject),
};

function fromJson(value: JsonValue): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(fromJson);
  const tag = tagOf(value);
  return tag ? DECODERS[tag]?.(value[tag]!) : fromJsonObject(value);
}

/** The reverse of `toJsonObject`. What is unknown, opaque or cyclic comes back undefined. */
export function fromJsonObject(fields: JsonObject): Record<string, unknown> {
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, fromJson(value)]));
}
