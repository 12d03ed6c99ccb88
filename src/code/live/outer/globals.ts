// Which globals mean the same wherever the code runs.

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
