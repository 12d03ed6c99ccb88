// What the interpreter knows about the standard library. Methods are named `Array#map`, functions `Object.keys`.
import { once } from '../../../automaton/lazy.js';
import { untrapped } from '../traps.js';

const words = (text: string) => new Set(text.split(/\s+/));

const CLASSES = words('Array String Number Boolean BigInt Symbol Map Set Date RegExp Error TypeError RangeError');
const FUNCTIONS = words('parseInt parseFloat isNaN isFinite encodeURIComponent decodeURIComponent structuredClone');
const OF_OBJECT = words('keys values entries fromEntries assign defineProperty freeze hasOwn is groupBy');

const library = once(() => {
  const names = new Map<object, string>();
  const add = (owner: object, prefix: string, wanted = (_key: string) => true) => {
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner)))
      if (typeof value === 'function' && key !== 'constructor' && wanted(key))
        names.set(untrapped(value), prefix + key);
  };
  for (const name of [...CLASSES, ...FUNCTIONS]) {
    const fn = untrapped(Reflect.get(globalThis, name));
    names.set(fn, name);
    if (!CLASSES.has(name)) continue;
    add(fn, `${name}.`, (key) => !['fromAsync', 'captureStackTrace', 'prepareStackTrace'].includes(key));
    add(Reflect.get(fn, 'prototype'), `${name}#`, (key) => key !== 'compile');
  }
  add(Math, 'Math.');
  add(JSON, 'JSON.');
  add(Object, 'Object.', (key) => OF_OBJECT.has(key));
  add(Object.prototype, 'Object#', (key) => !key.startsWith('__'));
  add(Function.prototype, 'Function#', (key) => key === 'call' || key === 'apply');
  const methods = new Set([...names.values()].filter((name) => /^(?!Function).*#/.test(name)).map(methodOf));
  return { names, methods };
});

export const builtinName = (fn: object): string | undefined => library().names.get(untrapped(fn));

export const isStandardMethod = (key: string): boolean => library().methods.has(key);

/** `map` for `Array#map`. */
export function methodOf(name: string): string {
  return name.replace(/^.*[#.]/, '');
}

const MUTATORS = words('push pop shift unshift splice sort reverse fill copyWithin add delete clear');

/** Whether a method changes its receiver. */
export const mutates = (method: string): boolean => MUTATORS.has(method) || method.startsWith('set');

/** Those that return a new object, if they return an object at all. */
export const CREATORS =
  words(`map filter flatMap flat slice splice concat toSorted toReversed toSpliced with split match
  matchAll exec keys values entries from of fromEntries groupBy parse structuredClone Array Error`);

/** Those that return a primitive and keep nothing of their inputs. */
export const MEASURES = words('includes indexOf lastIndexOf has join stringify is String Number');

/** How a builtin uses the result of its callback: as it is, for its truth, or in a way that needs it known. */
export type CallbackUse = 'value' | 'truth' | 'known';

const uses = (position: number, use: CallbackUse, methods: string) =>
  [...words(methods)].map((method) => [method, { position, use }] as const);

export const CALLBACKS = new Map([
  ...uses(0, 'value', 'map forEach reduce reduceRight'),
  ...uses(0, 'truth', 'some every find findIndex findLast findLastIndex'),
  ...uses(0, 'known', 'filter flatMap sort toSorted'),
  ...uses(1, 'value', 'from'),
  ...uses(1, 'known', 'replace replaceAll groupBy parse stringify'),
]);

const movers = (known: number, methods: string) => [...words(methods)].map((method) => [method, known] as const);

/** Array methods that only move elements about, with how many of their first arguments must be known. */
export const ARRAY_MOVERS = new Map([
  ...movers(
    0,
    `push pop shift unshift reverse toReversed keys values entries map forEach reduce reduceRight filter flatMap
    some every find findIndex findLast findLastIndex`,
  ),
  ...movers(1, 'at with'),
  ...movers(2, 'slice splice toSpliced'),
]);

/** Likewise for a Map whose keys are known. */
export const MAP_MOVERS = new Map([
  ...movers(0, 'keys values entries forEach clear'),
  ...movers(1, 'get has set delete'),
]);
