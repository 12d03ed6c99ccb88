// The functions and values of a running module. A function is really called while all that it reads is known, and is
// interpreted otherwise.
//
// watch, shield, traps   stop real code at the first unknown
// outer/                 what a function sees beside its arguments, and which of that is constant
// to-value, to-real      carry values to the interpreter and back
// host, interpret        one interpreted call
// heap                   the identity of objects, from step to step
import { watch } from './watch.js';

export { enumerableKeys, holdsUnknown, openEnded, REST, restOf, unknownsIn } from './containers.js';
export { CHANCE, Dependent, OUTSIDE, type Reading } from './dependent.js';
export { CallLog, declareOwn, hostFunction } from './host-functions.js';
export { type Choose, interpret } from './interpret.js';
export { shield } from './shield.js';
export { standInFor, twin } from './stand-ins.js';
export { toReal } from './to-real.js';
export { trapForGood, withAllTraps, withTraps } from './traps.js';
export { catchingRejections } from './watch.js';

export type UserFunction = (args: never, params: never) => unknown;

/** What `callKnown` returns when the function read the clock, chance or a shielded unknown. */
export const UNSURE = Symbol('unsure');

/** The fast path, inside `withTraps`. It returns or throws what the function does. */
export function callKnown(fn: UserFunction, first: unknown, second?: unknown): unknown {
  const { running, touched } = watch;
  watch.running = true;
  watch.touched = undefined;
  try {
    const value = fn(first as never, second as never);
    return watch.touched ? UNSURE : value;
  } catch (error) {
    // A package may use a global of the browser.
    if (watch.touched || Object(error).name === 'ReferenceError') return UNSURE;
    throw error;
  } finally {
    watch.running = running;
    watch.touched = touched;
  }
}
