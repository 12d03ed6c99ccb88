// Which globals mean the same wherever the code runs.

import { once } from '../../../automaton/lazy.js';
import { untrapped } from '../traps.js';

/** Those of the language, and the standard ones that compute and nothing else. */
const PORTABLE = new Set(
  `undefined NaN Infinity Object Function Array Number Boolean String Symbol BigInt Date RegExp Promise Proxy Reflect
  JSON Math Intl Map Set WeakMap WeakSet WeakRef FinalizationRegistry Iterator Error AggregateError EvalError RangeError
  ReferenceError SyntaxError TypeError URIError ArrayBuffer DataView Int8Array Uint8Array Uint8ClampedArray Int16Array
  Uint16Array Int32Array Uint32Array Float32Array Float64Array BigInt64Array BigUint64Array parseInt parseFloat isNaN
  isFinite decodeURI decodeURIComponent encodeURI encodeURIComponent escape unescape arguments
  structuredClone console URL URLSearchParams TextEncoder TextDecoder AbortController atob btoa`.split(/\s+/),
);

/** What loaders give to a module as if it were global. */
const OF_LOADERS = /^(exports|module|require|jiti\w+|__vite_ssr_(?!import_meta)\w+)$/;

export const isPortable = (global: string): boolean => PORTABLE.has(global) || OF_LOADERS.test(global);

/** Memory does not keep whether an object is locked, so what these functions of `Object` say of one is unknown. */
export const ASKS_IF_LOCKED = ['isFrozen', 'isSealed', 'isExtensible'] as const;

/** The real value of a name such as `JSON.stringify`, if it is the language's. */
export function portableAt(path: string | undefined): unknown {
  const keys = path?.split('.') ?? [];
  const isPlain = PORTABLE.has(keys[0]!) && !['Function', 'console', 'Proxy'].includes(keys[0]!);
  return isPlain
    ? keys.reduce(
        (owner, key) =>
          Object.getOwnPropertyDescriptor(Object(owner), key)?.value ??
          Reflect.get(globalThis, owner === globalThis ? key : ''),
        globalThis as unknown,
      )
    : undefined;
}

const languageFunctions = once(() => {
  const owners = [...PORTABLE, 'Intl']
    .filter((name) => !['Function', 'console'].includes(name))
    .map((name) => Reflect.get(globalThis, name));
  const found = new Set<unknown>(
    [...owners, Object.getPrototypeOf(Uint8Array)].map((owner) =>
      typeof owner === 'function' ? untrapped(owner) : owner,
    ),
  );
  for (const owner of found) {
    for (const [key, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(Object(owner))))
      for (const member of [value, get])
        if (key !== 'constructor' && (typeof member === 'function' || (key === 'prototype' && member)))
          found.add(untrapped(member));
  }
  return found;
});

/** Whether a function is one that the portable globals provide. Calling it computes, and at most changes its receiver. */
export const isOfLanguage = (fn: object): boolean => languageFunctions().has(untrapped(fn));
