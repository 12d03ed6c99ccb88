import { Dependent, OUTSIDE, type Reading, readingsOf } from '../dependent.js';
import { STOP, touch, watch } from '../watch.js';

/** The little that may be known about an unknown. */
interface Traits {
  /** It is a part of the arguments, at the path of its one reading. */
  argument?: boolean;
  /** It is a whole field of the context, which may as well be missing. */
  optional?: boolean;
  /** It is no object that the interpreter tracks, so writing to it changes nothing else. */
  fresh?: boolean | undefined;
  truthy?: boolean | undefined;
  /** It is `!negates`. */
  negates?: Symbolic;
  /** It is `subject === constant`. */
  equates?: { subject: Symbolic; constant: unknown };
}

/** An unknown inside the interpreter. One object stands for one value, so a decision about it lasts along a path. */
export class Symbolic extends Dependent {
  constructor(
    readings: readonly Reading[],
    readonly traits: Traits = {},
  ) {
    super(readings);
  }

  /** A last line of defence, should real code ever get hold of one. */
  [Symbol.toPrimitive](): string {
    if (watch.running && touch(this.readings[0]!, 'throw')) throw STOP;
    return 'unknown';
  }
}

export const isSymbolic = (value: unknown): value is Symbolic => value instanceof Symbolic;

export const isOptional = (value: unknown): boolean => isSymbolic(value) && value.traits.optional === true;

/** A new unknown that depends on those among `values`. */
export function derive(values: Iterable<unknown>, traits?: Traits): Symbolic {
  const readings = readingsOf([...values].filter(isSymbolic));
  return readings.length > 0 ? new Symbolic(readings, traits) : outside('a value', traits);
}

export function outside(path: string, traits?: Traits): Symbolic {
  return new Symbolic([{ path, unknown: OUTSIDE }], traits);
}
