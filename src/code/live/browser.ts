import { OUTSIDE } from './dependent.js';
import { STOP, touch, watch } from './watch.js';

/** What front-end code reads of its surroundings. Under Node they are missing, or else a test's stand-ins. */
const BROWSER_GLOBALS = [
  'window',
  'document',
  'navigator',
  'location',
  'history',
  'screen',
  'localStorage',
  'sessionStorage',
  'indexedDB',
  'matchMedia',
  'getComputedStyle',
  'getSelection',
  'innerWidth',
  'innerHeight',
  'confirm',
  'prompt',
  'Notification',
];

function trap(name: string): (() => void) | undefined {
  const real = Object.getOwnPropertyDescriptor(globalThis, name);
  if (real && !real.configurable) return undefined;
  const get = () => {
    if (watch.running && touch({ path: name, unknown: OUTSIDE }, 'throw')) throw STOP;
    return real?.get ? real.get.call(globalThis) : real?.value;
  };
  Object.defineProperty(globalThis, name, { get, configurable: true });
  return () => (real ? Object.defineProperty(globalThis, name, real) : Reflect.deleteProperty(globalThis, name));
}

/** Runs `work`, in which the browser is unknown to the user's functions. */
export function withUnknownBrowser<T>(work: () => T): T {
  const restorers = BROWSER_GLOBALS.map(trap);
  try {
    return work();
  } finally {
    for (const restore of restorers) restore?.();
  }
}
