import { setField } from '../../../automaton/shapes.js';
import { isUnknown } from '../../../automaton/unknown.js';
import { type Fields, isObject, partsOf, reachable } from '../containers.js';
import { viewed } from '../shield.js';
import { unsupported } from './signals.js';
import { derive, isSymbolic, type Symbolic } from './symbolic.js';
import { symbolise } from './transfer.js';

/** One change, and how to take it back. */
export interface Change {
  undo(): void;
  /** The object that was written to, with the property if only one was, and what was written. */
  target?: object;
  key?: PropertyKey;
  value?: unknown;
  escaped?: object;
  /** What was known about the parts of unknowns was dropped. */
  forgot?: boolean;
}

/**
 * The objects of one path through a function. They are real objects, and only those that the path made are ever
 * written to. One whose contents are no longer known is *blurred*: an unknown stands for it from then on.
 */
export class Heap {
  readonly journal: Change[] = [];
  /** Objects made before this time are older than the innermost trial, so changes to them are journalled. */
  trialStart = 0;
  time = 0;
  readonly blurred = new Map<object, Symbolic>();
  /** Objects that some unknown may be or hold. */
  readonly escaped = new Set<object>();
  /** Objects that real code has made or seen, and may still hold. */
  readonly shared = new Set<object>();
  /** Objects of which the caller has been given copies. */
  readonly given = new Set<object>();
  /** Objects that stand for one of several, with what decides which. */
  readonly joined = new Map<object, Symbolic>();
  /** The collection behind each iterator. */
  readonly iterated = new Map<object, object>();
  private readonly births = new Map<object, number>();
  private readonly adopted = new Map<object, unknown>();

  make<T extends object>(object: T): T {
    this.births.set(object, this.time++);
    return object;
  }

  /** -1 for an object from elsewhere. */
  birth(object: object): number {
    return this.births.get(object) ?? -1;
  }

  owns(object: object): boolean {
    return this.births.has(object);
  }

  isOlderThanTrial(object: object): boolean {
    return this.trialStart > 0 && this.birth(object) < this.trialStart;
  }

  /** What a value stands for now. Every operation asks this of its operands first. */
  resolve = (value: unknown): unknown => {
    if (!isObject(value) && typeof value !== 'function') return value;
    if (isSymbolic(value)) return value;
    const view = viewed(value) ?? (isUnknown(value) ? { raw: value, path: 'a value' } : undefined);
    if (!view) return this.blurred.get(value) ?? this.blurred.get(this.iterated.get(value)!) ?? value;
    if (!this.adopted.has(value)) this.adopted.set(value, symbolise(view.raw, view.path));
    return this.resolve(this.adopted.get(value));
  };

  /** The objects, functions and unknowns in some values. */
  contents(values: readonly unknown[]): Set<object> {
    return reachable(values, this.resolve);
  }

  /** A new unknown that depends on every unknown in `values`. */
  derive(values: readonly unknown[], traits?: Symbolic['traits']): Symbolic {
    return derive(
      [...this.contents(values)].map((part) => this.joined.get(part) ?? part),
      traits,
    );
  }

  set(target: object, key: PropertyKey, value: unknown): void {
    if (this.isOlderThanTrial(target)) {
      const [had, before] = [Object.hasOwn(target, key), (target as Fields)[key]];
      const undo = () => (had ? setField(target, key, before) : Reflect.deleteProperty(target, key));
      this.journal.push({ undo, target, key, value });
    }
    setField(target, key, value);
  }

  blur(target: object, cause: Symbolic): void {
    if (this.given.has(target)) unsupported('an object again after it has passed it on');
    // Real code may have linked any of the objects that it has seen.
    for (const object of this.shared.has(target) ? this.shared : [target]) {
      const before = this.blurred.get(object);
      if (!before) this.escape(partsOf(object));
      const value = this.derive([cause, object], { fresh: true, truthy: true });
      this.blurred.set(object, value);
      if (!this.isOlderThanTrial(object)) continue;
      const undo = () => (before ? this.blurred.set(object, before) : this.blurred.delete(object));
      this.journal.push({ undo, target: object, value });
    }
  }

  escape(values: readonly unknown[]): void {
    for (const object of this.contents(values)) {
      if (isSymbolic(object) || this.escaped.has(object)) continue;
      this.escaped.add(object);
      this.journal.push({ undo: () => this.escaped.delete(object), escaped: object });
    }
  }

  /** Learns what an earlier run knew of the objects that its closures captured. */
  inherit(earlier: Heap): void {
    for (const [object, value] of earlier.blurred) if (!this.blurred.has(object)) this.blurred.set(object, value);
    for (const [object, cause] of earlier.joined) this.joined.set(object, cause);
    this.escape([...earlier.escaped]);
  }

  /** Takes back the changes since `mark`, except to objects made since `start`, and returns them. */
  rollBack(mark: number, start: number): Change[] {
    const changes = this.journal.splice(mark).filter(({ target }) => !target || this.birth(target) < start);
    for (const change of changes.toReversed()) change.undo();
    return changes;
  }
}
