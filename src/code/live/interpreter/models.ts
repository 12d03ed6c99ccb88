// Builtins that are common enough to deserve a more exact answer than "unknown".
import { type Fields, isObject, isRecord, kindOf, mapParts, reachable } from '../containers.js';
import { asValues, callValue } from './calls.js';
import { isClosure } from './closure.js';
import { collect, itemsOf, type List } from './iteration.js';
import { join } from './join.js';
import { areKnown, copyProperties, hasKnownKeys, hasProperty, toKey, unknownFrom } from './objects.js';
import { not } from './operators.js';
import { ifHarmless, merged } from './paths.js';
import type { Run } from './run.js';
import { unsupported } from './signals.js';
import { derive, isSymbolic } from './symbolic.js';
import { callUnknown } from './unknown-calls.js';
import { mayChange, setProperty, writeToUnknown } from './writes.js';

/** What a model returns to leave a call to the general rules. */
export const NO_MODEL = Symbol('no model');

type Model = (run: Run, self: unknown, args: List) => unknown;

/** A model that needs to know how many arguments there are. */
const counted =
  (model: (run: Run, args: unknown[], self: unknown) => unknown): Model =>
  (run, self, args) =>
    isSymbolic(args) ? NO_MODEL : model(run, args, self);

const listing = (list: (value: object) => unknown[]) =>
  counted((run, [value]) => {
    const isClosed = Array.isArray(value) || (isRecord(value) && hasKnownKeys(value));
    const items = isClosed ? run.really(() => list(value)) : NO_MODEL;
    return Array.isArray(items) ? run.heap.make(items) : items;
  });

const assign: Model = (run, _self, args) => {
  if (isSymbolic(args)) return unsupported('Object.assign on an unknown list');
  const [target, ...sources] = args;
  if (isSymbolic(target)) writeToUnknown(run, target, sources);
  else if (!isRecord(target)) unsupported('Object.assign on what is not a plain object');
  else if (mayChange(run, target, sources, true)) for (const source of sources) copyProperties(run, target, source);
  return target;
};

/** Compilers use it to name a function, and to write a plain property. */
const defineProperty: Model = (run, _self, args) => {
  const [target, key, descriptor] = asValues(args);
  if (isClosure(target) && key === 'name') return target;
  const isPlain =
    isRecord(descriptor) &&
    [descriptor.writable, descriptor.enumerable, descriptor.configurable].every((flag) => flag === true);
  if (isPlain && isRecord(target)) setProperty(run, target, toKey(run, key), descriptor.value);
  else unsupported('Object.defineProperty');
  return target;
};

/** The pairs that an iterable yields, if their number and their keys are known. */
function pairsOf(run: Run, iterable: unknown): [unknown, unknown][] | undefined {
  if (!kindOf(iterable) && !run.heap.iterated.has(iterable as object)) return undefined;
  const items = collect(run, itemsOf(run, iterable));
  const pairs = asValues(items).map((item) => run.resolve(item));
  const isPair = (pair: unknown) => Array.isArray(pair) && areKnown(run, [pair[0]]);
  return pairs.every(isPair) ? (pairs as [unknown, unknown][]) : undefined;
}

const fromPairs = (build: (pairs: [unknown, unknown][]) => object) =>
  counted((run, [iterable]) => {
    const pairs = pairsOf(run, iterable);
    const built = pairs ? run.really(() => build(pairs)) : NO_MODEL;
    return isObject(built) && !isSymbolic(built) ? run.heap.make(built) : built;
  });

/** A deep copy that the path owns, so that it may be written to. */
function clone(run: Run, root: unknown): unknown {
  const copies = new Map<unknown, object>();
  const copy = (operand: unknown): unknown => {
    const value = run.resolve(operand);
    if (isSymbolic(value)) return unknownFrom(run, [value], { fresh: true });
    if (copies.has(value)) return copies.get(value);
    if (kindOf(value)) return mapParts(value as object, copy, (empty) => copies.set(value, run.heap.make(empty)));
    const cloned = run.really(() => structuredClone(value));
    if (isObject(cloned)) copies.set(value, run.heap.make(cloned));
    return cloned;
  };
  return copy(root);
}

/**
 * `some`, `every`, `find` or `findIndex`, asking about all elements in one pass. A path for each element that may be
 * the first would take quadratic time.
 */
const search = (stopsAt: boolean, found: (item: unknown, index: number) => unknown, otherwise: unknown) =>
  counted((run, [callback, thisArg], list) => {
    if (kindOf(list) !== 'array' || typeof callback !== 'function') return NO_MODEL;
    const items = list as unknown[];
    if (Object.keys(items).length !== items.length) return NO_MODEL;
    const since = run.heap.time;
    const outcome = ifHarmless(run, () => {
      const [results, doubts]: [unknown[], unknown[]] = [[], []];
      for (const [index, item] of items.entries()) {
        const test = merged(run, 'always', () => callValue(run, callback, thisArg, [item, index, items]));
        const truth = run.truthOf(test);
        if (truth !== !stopsAt) results.push(found(item, index));
        if (truth === stopsAt) return { results, doubts };
        if (truth === undefined) doubts.push(run.resolve(test));
      }
      return { results: [...results, otherwise], doubts };
    });
    return outcome ? join(outcome.results, derive(outcome.doubts), { heap: run.heap, since }) : NO_MODEL;
  });

export const MODELS = new Map<string, Model>([
  ['Array#some', search(true, () => true, false)],
  ['Array#every', search(false, () => false, true)],
  ['Array#find', search(true, (item) => item, undefined)],
  ['Array#findIndex', search(true, (_, index) => index, -1)],
  ['Boolean', counted((run, [value]) => not(run, not(run, value)))],
  ['Array.isArray', counted((_run, [value]) => (isSymbolic(value) ? NO_MODEL : Array.isArray(value)))],
  [
    'Array.from',
    counted((run, [value, ...rest]) => {
      const isIterable = (kindOf(value) && !isRecord(value)) || run.heap.iterated.has(value as object);
      return isIterable && rest.length === 0 ? collect(run, itemsOf(run, value)) : NO_MODEL;
    }),
  ],
  ['Object.keys', listing(Object.keys)],
  ['Object.values', listing(Object.values)],
  ['Object.entries', listing(Object.entries)],
  ['Object.fromEntries', fromPairs(Object.fromEntries)],
  ['new Map', fromPairs((pairs) => new Map(pairs))],
  ['Object.assign', assign],
  ['Object.defineProperty', defineProperty],
  [
    'Object.freeze',
    counted((run, [value]) => {
      // A later write fails or is ignored, depending on strict mode. It is not followed.
      if (isObject(value)) run.heap.given.add(value);
      return value;
    }),
  ],
  ['Object.hasOwn', counted((run, [object, key]) => hasProperty(run, object, toKey(run, key), true))],
  ['Object#hasOwnProperty', counted((run, [key], self) => hasProperty(run, self, toKey(run, key), true))],
  ['structuredClone', counted((run, [value]) => clone(run, value))],
  [
    'JSON.parse',
    counted((run, [text, reviver]) => {
      if (typeof text !== 'string' || reviver !== undefined) return NO_MODEL;
      const value = run.really(() => JSON.parse(text) as Fields);
      for (const object of reachable([value])) run.heap.make(object);
      return value;
    }),
  ],
  [
    'Function#call',
    (run, fn, args) => (isSymbolic(args) ? callUnknown(run, [fn], args) : callValue(run, fn, args[0], args.slice(1))),
  ],
  [
    'Function#apply',
    (run, fn, args) => {
      if (isSymbolic(args) || !Array.isArray(args[1] ?? [])) return callUnknown(run, [fn], args);
      return callValue(run, fn, args[0], [...((args[1] ?? []) as unknown[])]);
    },
  ],
]);
