import { OUTSIDE } from '../dependent.js';
import { STOP, touch } from '../watch.js';
import type { Heap } from './heap.js';
import type { Scope } from './scope.js';
import type { FunctionNode } from './source.js';

/** A function that interpreted code made. */
export interface Closure {
  node: FunctionNode;
  scope: Scope;
  /** Knows which of the objects that it captured are blurred. */
  heap: Heap;
}

const closures = new WeakMap<object, Closure>();

export const closureOf = (value: unknown) => (typeof value === 'function' ? closures.get(value) : undefined);

export const isClosure = (value: unknown): boolean => closureOf(value) !== undefined;

/** A real function that stands for a closure. Real code that calls it is stopped, and then interpreted. */
export function makeClosure(closure: Closure): object {
  const standIn = () => {
    touch({ path: 'a captured variable', unknown: OUTSIDE }, 'throw');
    throw STOP;
  };
  closures.set(standIn, closure);
  return standIn;
}
