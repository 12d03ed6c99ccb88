// The context as the user's code gets it. A field is read only when the code asks for it, so that a step depends on no more.

import { setField } from '../../../../src/automaton/shapes.js';
import { isUnknown, Unknown } from '../../../../src/automaton/unknown.js';
import { holdsUnknown, REST, shield, unknownsIn } from '../../../../src/code/live/index.js';
import { LazyRecord } from '../../../../src/code/live/to-value.js';
import { unwatched } from '../../../../src/code/live/watch.js';
import type { Store } from '../../chart/store.js';
import type { MachineActor } from '../actors/machine-actor.js';
import { ABSENT, type Context, type Key } from '../context-slots.js';

const NOT_TRACKED = new Unknown('is not tracked');
const ANYTHING = new Unknown('cannot be followed');

/** Stops the real code that is running, so that it is interpreted. */
export function stopRealCode(): never {
  shield(ANYTHING, '');
  throw ANYTHING;
}

/** For the interpreter. */
export class ContextView extends LazyRecord {
  readonly store: Store;

  constructor(
    readonly actor: MachineActor,
    /** Set for an assign that spreads it into its result, where the fields that are left out stay as they are anyway. */
    private readonly hidesKeys = false,
  ) {
    super();
    this.store = actor.store.frozen();
  }

  field(key: Key): { value: unknown; mayBeMissing?: boolean } | undefined {
    const { actor, store } = this;
    if (actor.system.guardsAreFree) return key === REST ? { value: NOT_TRACKED } : undefined;
    const value = actor.field(key, store);
    if (value === ABSENT) return undefined;
    // A function may read a context that an earlier one closed over, so whichever is running is told.
    actor.system.run.call?.handOut(key, value);
    return { value, mayBeMissing: isUnknown(value) && actor.component.fields.optional.has(key) };
  }

  keys(): Key[] {
    return this.hidesKeys && !this.field(REST) ? [] : this.actor.component.fields.keys(this.store);
  }

  whole(): Context {
    const context: Context = {};
    for (const key of new Set([...this.actor.component.fields.keys(this.store), REST])) {
      const found = this.field(key);
      if (found) setField(context, key, found.value);
    }
    return context;
  }
}

/** For real code, which it stops at a field that cannot be handed out, and at a write. */
export class ContextTraps implements ProxyHandler<Context> {
  constructor(private readonly view: ContextView) {}

  get(target: Context, key: Key): unknown {
    const found = this.lookUp(key);
    return found ? found.value : target[key];
  }

  has(target: Context, key: Key): boolean {
    return this.lookUp(key) !== undefined || key in target;
  }

  ownKeys(): Key[] {
    this.lookUp(REST);
    return this.view.keys();
  }

  getOwnPropertyDescriptor(_: Context, key: Key): PropertyDescriptor | undefined {
    const found = this.lookUp(key);
    return found && { value: found.value, writable: true, enumerable: true, configurable: true };
  }

  /** An assignment comes here too. */
  defineProperty(): never {
    return stopRealCode();
  }

  deleteProperty(): never {
    return stopRealCode();
  }

  preventExtensions(): never {
    return stopRealCode();
  }

  private lookUp(key: Key): { value: unknown } | undefined {
    const { actor, store } = this.view;
    const found = this.view.field(key);
    if (!found) return key === REST ? undefined : this.lookUp(REST) && undefined;
    if (Object(found.value) !== found.value) return found;
    const content = actor.system.guardsAreFree ? found.value : (actor.component.fields.content(store, key) as object);
    if (holdsUnknown(content)) shield(unknownsIn(content)[0], `context.${String(key)}`);
    else if (!unwatched(() => actor.system.surroundings.isSteady(content as object))) stopRealCode();
    return found;
  }
}
