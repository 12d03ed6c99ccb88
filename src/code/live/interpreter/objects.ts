// Reading properties, where the object, the key or the set of keys may be unknown.
import { enumerableKeys, type Fields, isPrimitive, isRecord, partsOf, REST, restOf } from '../containers.js';
import { pathTo } from '../dependent.js';
import { isEffect } from '../effects.js';
import { isClosure } from './closure.js';
import type { Run } from './run.js';
import { unsupported } from './signals.js';
import { derive, isOptional, isSymbolic, Symbolic } from './symbolic.js';

export type Key = string | symbol | Symbolic;

/** Whether real code may be given these values: nothing in them is unknown or needs the interpreter. */
export function areKnown(run: Run, values: readonly unknown[]): boolean {
  if (values.every(isPrimitive)) return true;
  const isOdd = (part: object) => isSymbolic(part) || isClosure(part) || isEffect(part) || run.heap.joined.has(part);
  return ![...run.heap.contents(values)].some(isOdd);
}

/** The result of an operation that cannot be carried out, and that calls none of the user's code. */
export function unknownFrom(run: Run, operands: readonly unknown[], traits?: Symbolic['traits']): Symbolic {
  const result = run.heap.derive(operands, traits);
  run.mayThrow(result);
  return result;
}

/** Stands in for `unknownFrom` where an operand is turned into a string or a number, which may call its methods. */
export function unknownCoercion(run: Run, operands: readonly unknown[]): Symbolic {
  for (const part of run.heap.contents(operands)) {
    if (isRecord(part) && [part.toString, part.valueOf, part[Symbol.toPrimitive]].some(isClosure))
      unsupported('its own conversion of an object');
  }
  return unknownFrom(run, operands, { fresh: true });
}

export function toKey(run: Run, operand: unknown): Key {
  const value = run.resolve(operand);
  if (typeof value === 'string' || typeof value === 'symbol') return value;
  return areKnown(run, [value]) ? (run.really(() => String(value)) as Key) : unknownCoercion(run, [value]);
}

export function getProperty(run: Run, operand: unknown, key: Key): unknown {
  const object = run.resolve(operand);
  if (object === null || object === undefined)
    return run.really(() => (object as unknown as Fields)[isSymbolic(key) ? '…' : key]);
  if (isSymbolic(key)) {
    run.heap.escape([object]);
    return unknownFrom(run, [key, object]);
  }
  if (isSymbolic(object)) {
    if (run.truthOf(object) !== true) run.mayThrow(object);
    return propertyOfUnknown(run, object, key);
  }
  if (isClosure(object) && key !== 'call' && key !== 'apply') unsupported('a property of a function');
  const rest = isRecord(object) && !Object.hasOwn(object, key) && restOf(object);
  if (rest) return propertyOfUnknown(run, run.heap.resolve(rest) as Symbolic, key);
  return run.really(() => (object as Fields)[key]);
}

function propertyOfUnknown(run: Run, whole: Symbolic, key: string | symbol): Symbolic {
  return run.partOf(whole, typeof key === 'string' ? `.${key}` : key, () => {
    const { path, unknown } = whole.readings[0]!;
    if (!whole.traits.argument || key === 'length') return derive([whole]);
    return new Symbolic([{ path: pathTo(path, key), unknown }], { argument: true });
  });
}

/** Whether it is known which keys an object has. */
export function hasKnownKeys(value: unknown): boolean {
  return !isSymbolic(value) && !(isRecord(value) && (restOf(value) || partsOf(value).some(isOptional)));
}

/** `key in object`, or with `own`, `Object.hasOwn`. */
export function hasProperty(run: Run, operand: unknown, key: Key, own: boolean): unknown {
  const object = run.resolve(operand);
  if (isSymbolic(key) || isSymbolic(object)) return unknownFrom(run, [key, object], { fresh: true });
  const has = run.really(() => (own ? Object.hasOwn(object as object, key) : key in (object as object)));
  if (!isRecord(object) || (has ? !isOptional(object[key]) : !restOf(object))) return has;
  const value = getProperty(run, object, key) as Symbolic;
  return run.partOf(value, own ? 'is own' : 'is there', () => derive([value], { fresh: true }));
}

/** Makes every property of a record unknown, and lets it have any other, as an unknown key or spread does. */
export function openUp(run: Run, record: Fields, cause: Symbolic): void {
  run.heap.escape(partsOf(record));
  for (const key of enumerableKeys(record)) run.heap.set(record, key, run.heap.derive([cause, record[key]]));
  // An unknown of its own: the properties of the copy are not those of the source if either is written to.
  if (!restOf(record))
    run.heap.set(record, REST, new Symbolic(cause.readings, { argument: cause.traits.argument === true }));
}

/** Copies properties as a spread does, but for those in `without`. */
export function copyProperties(run: Run, record: Fields, operand: unknown, without: readonly Key[] = []): void {
  const source = run.resolve(operand);
  if (run.truthOf(source) === false) return;
  if (isSymbolic(source) || without.some(isSymbolic)) {
    run.heap.escape([source]);
    openUp(run, record, isSymbolic(source) && without.length === 0 ? source : run.heap.derive([source, ...without]));
    return;
  }
  const rest = restOf(Object(source));
  if (rest) openUp(run, record, run.heap.resolve(rest) as Symbolic);
  for (const key of enumerableKeys(Object(source))) {
    if (key === REST || without.includes(key)) continue;
    const value = getProperty(run, source, key);
    const mayStay = isOptional(value) && Object.hasOwn(record, key) && record[key] !== value;
    if (mayStay) run.heap.escape([record[key]]);
    run.heap.set(
      record,
      key,
      mayStay ? run.heap.derive([value, record[key]], { optional: isOptional(record[key]) }) : value,
    );
  }
}
