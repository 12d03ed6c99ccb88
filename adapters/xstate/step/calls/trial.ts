// The quick way to call one of the user's functions. It sees which fields are read, and gives up on anything unusual.
import { setField, shapeOf } from '../../../../src/automaton/shapes.js';
import { Unknown } from '../../../../src/automaton/unknown.js';
import {
  type Arguments,
  callKnown,
  Dependent,
  OUTSIDE,
  REST,
  shield,
  UNSURE,
  type UserFunction,
} from '../../../../src/code/live/index.js';
import type { Store } from '../../chart/store.js';
import { ABSENT, type Context, type Fields, type Key } from '../fields.js';
import type { System } from '../system.js';

const ANYTHING = new Unknown('cannot be followed');
const UNSTEADY = new Dependent([{ path: 'something that changes from call to call', unknown: OUTSIDE }]);

/** Ends a trial, so that the function is run again with care. */
export function endTrial(): never {
  shield(ANYTHING, '');
  throw ANYTHING;
}

/** A context that reads each field only when the user's code asks for it. */
export class LazyContext implements ProxyHandler<Context> {
  constructor(
    private readonly system: System,
    private readonly fields: Fields,
    private readonly store: Store,
  ) {}

  get(target: Context, key: Key): unknown {
    const value = this.lookUp(key);
    return value === ABSENT ? target[key] : value;
  }

  has(target: Context, key: Key): boolean {
    return this.lookUp(key) !== ABSENT || key in target;
  }

  ownKeys(): Key[] {
    this.lookUp(REST);
    return this.fields.keys(this.store);
  }

  getOwnPropertyDescriptor(_: Context, key: Key): PropertyDescriptor | undefined {
    const value = this.lookUp(key);
    return value === ABSENT ? undefined : { value, writable: true, enumerable: true, configurable: true };
  }

  /** An assignment comes here too. */
  defineProperty(): never {
    return endTrial();
  }

  deleteProperty(): never {
    return endTrial();
  }

  preventExtensions(): never {
    return endTrial();
  }

  private lookUp(key: Key): unknown {
    const value = this.fields.get(this.store, key);
    // A function may read a context that an earlier one closed over, so whichever is running is told.
    if (value !== ABSENT) this.system.run.call?.handOut(key, value);
    else if (key !== REST) this.lookUp(REST);
    return value;
  }
}

/** What a function hands out may hold its lazy arguments, or getters that read them. They are read while that counts. */
function readThrough(value: unknown, context: unknown): void {
  const seen = new Set([value]);
  for (const each of seen) {
    // Other code may want to clone or freeze it.
    if (each === context) endTrial();
    for (const part of shapeOf(each)?.parts(each as object) ?? []) if (typeof part === 'object') seen.add(part);
  }
}

/** Gives `UNSURE` if the function reads an unknown or throws, which may be due to the lazy context. */
export function tryCall(
  fn: UserFunction,
  args: Arguments,
  params: unknown,
  products: (() => unknown) | undefined,
): unknown {
  const thorough = (given: never, more: never) => {
    const value = fn(given, more);
    if (typeof value === 'object') readThrough(value, args.context);
    if (products) readThrough(products(), args.context);
    return value;
  };
  try {
    return callKnown(thorough, args, params);
  } catch {
    return UNSURE;
  }
}

/** Opaque objects are new each time without that meaning anything. */
function areAlike(first: unknown, second: unknown, seen = new Set<unknown>()): boolean {
  if (Object.is(first, second) || seen.has(first)) return true;
  const [ours, theirs] = [first, second].map((value) => shapeOf(value)?.parts(value as object));
  if (!ours || !theirs) return ours === theirs && Object(first) === first && Object(second) === second;
  seen.add(first);
  return ours.length === theirs.length && ours.every((part, i) => areAlike(part, theirs[i], seen));
}

/** Catches functions that keep a counter, or the like, outside the machine, by calling them twice now and then. */
export class Steadiness {
  /** How often each has been called, or 0 once it has been caught. */
  private readonly calls = new WeakMap<UserFunction, number>();

  isDue(fn: UserFunction): boolean {
    const calls = this.calls.get(fn) ?? 1;
    if (calls > 0) this.calls.set(fn, calls + 1);
    return calls <= 16 || (calls & (calls - 1)) === 0;
  }

  /** The first result, with unknowns where the second differs. */
  agreed(fn: UserFunction, first: unknown, second: unknown, byField: boolean): unknown {
    if (areAlike(first, second)) return first;
    this.calls.set(fn, 0);
    if (!byField) return UNSTEADY;
    const [ours, theirs] = [{ ...(first as Context) }, { ...(second as Context) }];
    for (const key of Object.keys({ ...ours, ...theirs }))
      if (!areAlike(ours[key], theirs[key])) setField(ours, key, UNSTEADY);
    return ours;
  }
}
