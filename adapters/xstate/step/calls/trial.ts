// The quick way to call one of the user's functions. It sees which fields are read, and gives up on anything unusual.

import { shapeOf } from '../../../../src/automaton/shapes.js';
import { Unknown } from '../../../../src/automaton/unknown.js';
import { type Arguments, callKnown, REST, shield, UNSURE, type UserFunction } from '../../../../src/code/live/index.js';
import type { Store } from '../../chart/store.js';
import type { MachineActor } from '../actors/machine-actor.js';
import { ABSENT, type Context, type Key } from '../context-slots.js';

const ANYTHING = new Unknown('cannot be followed');

/** Ends a trial, so that the function is run again with care. */
export function endTrial(): never {
  shield(ANYTHING, '');
  throw ANYTHING;
}

/** A context that reads each field only when the user's code asks for it. */
export class LazyContext implements ProxyHandler<Context> {
  constructor(
    private readonly actor: MachineActor,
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
    return this.actor.component.fields.keys(this.store);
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
    const { actor, store } = this;
    const value = actor.field(key, store);
    // A function may read a context that an earlier one closed over, so whichever is running is told.
    if (value !== ABSENT) actor.system.run.call?.handOut(key, value, actor.component.fields.content(store, key));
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
