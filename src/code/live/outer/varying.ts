import { setField, shapeOf } from '../../../automaton/shapes.js';
import { isUnknown, type Unknown } from '../../../automaton/unknown.js';
import { isPrimitive } from '../containers.js';
import { Dependent, Outside } from '../dependent.js';
import { ANY_KEY } from './syntax.js';

/** The real objects, and the properties of real objects, whose present values say nothing about a run. */
export class Varying {
  isEmpty = true;
  /** Under `undefined`, the reason why all that the object holds varies. */
  private readonly reasons = new WeakMap<object, Map<PropertyKey | undefined, Unknown>>();

  constructor(private readonly onAdd: (object: object) => void) {}

  add(object: object, key: PropertyKey | undefined, why: Unknown): void {
    if (this.at(object, key)) return;
    this.reasons.set(object, (this.reasons.get(object) ?? new Map()).set(key, why));
    this.isEmpty = false;
    this.onAdd(object);
  }

  /** For an object of a step, which has been written to in a way that is not known. */
  lose(object: object, why: Unknown): void {
    this.reasons.set(object, new Map([[undefined, why]]));
    this.isEmpty = false;
  }

  /** An empty path stands for all that the value holds. */
  addPath(value: unknown, [key, ...rest]: readonly string[], why: Unknown): void {
    if (isPrimitive(value) || isUnknown(value)) return;
    const object = value as Record<string, unknown>;
    const shape = shapeOf(object);
    const parts =
      key === ANY_KEY
        ? (shape?.parts(object).filter((_, i) => !shape.paired || i % 2) ?? [])
        : [key && Object.getOwnPropertyDescriptor(object, key)?.value];
    if (rest.length > 0 && parts.length > 0 && !parts.some(isPrimitive))
      for (const part of parts) this.addPath(part, rest, why);
    else this.add(object, key === ANY_KEY || Array.isArray(object) ? undefined : key, why);
  }

  /** With no key, only the object as a whole is asked about. */
  at(object: object, key?: PropertyKey): Unknown | undefined {
    const reasons = this.reasons.get(object);
    return reasons?.get(undefined) ?? reasons?.get(key);
  }

  keysOf(object: object): PropertyKey[] {
    return [...(this.reasons.get(object)?.keys() ?? [])].filter((key) => key !== undefined);
  }

  hasAny(object: object): boolean {
    return this.reasons.has(object);
  }

  /** The value, or else a copy of it with unknowns where it varies. `see` may give an unknown for any object. */
  masked(value: unknown, see: (object: object) => Unknown | undefined, ancestors = new Set<unknown>()): unknown {
    if (typeof value !== 'object' || value === null || isUnknown(value) || ancestors.has(value)) return value;
    const seen = see(value);
    if (seen) return seen;
    const shape = shapeOf(value);
    const whole = this.at(value, shape ? undefined : this.keysOf(value)[0]);
    if (whole) return whole instanceof Dependent ? whole : new Outside(whole.origin, true);
    if (!shape) return value;
    const parts = shape.parts(value);
    ancestors.add(value);
    const masked = parts.map((part) => this.masked(part, see, ancestors));
    ancestors.delete(value);
    if (!this.hasAny(value) && masked.every((part, i) => Object.is(part, parts[i]))) return value;
    const copy = shape.blank(value);
    shape.fill(copy, masked);
    for (const key of this.keysOf(value)) setField(copy, key, this.at(value, key));
    return copy;
  }
}
