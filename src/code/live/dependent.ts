import { Unknown } from '../../automaton/unknown.js';

/** One unknown that a function read. */
export interface Reading {
  /** From the function's arguments (`event.card`, `context.user.role`, `params.n`, `input`), or `Date.now()`. */
  readonly path: string;
  /** The very object that the caller put in the arguments, or `CLOCK`, `CHANCE` or `OUTSIDE`. */
  readonly unknown: Unknown;
}

/** An unknown that the code has from its surroundings, and not from its arguments. */
export class Outside extends Unknown {}

export const isOutside = (unknown: Unknown): boolean => unknown instanceof Outside;

export const CLOCK = new Outside('is the clock');
export const CHANCE = new Outside('is random');
/** Code or state outside the machine that cannot be followed. */
export const OUTSIDE = new Outside('is outside the machine');

/** An unknown that a function computed from others. Every unknown in an answer is one. */
export class Dependent extends Unknown {
  /** `readings` is never empty. */
  constructor(
    readonly readings: readonly Reading[],
    isObject = false,
  ) {
    super(`comes from ${describe(readings[0]!)}`, isObject);
  }

  /** Such as "reads event.card, which has no sample". */
  get reason(): string {
    return `reads ${describe(this.readings[0]!)}`;
  }
}

function describe({ path, unknown }: Reading): string {
  return `${path}, which ${unknown.origin}`;
}

export function pathTo(parent: string, key: PropertyKey): string {
  if (typeof key === 'symbol' || parent === '') return typeof key === 'symbol' ? parent : String(key);
  return /^[\p{L}_$][\p{L}\d_$]*$/u.test(String(key)) ? `${parent}.${key}` : `${parent}[${key}]`;
}
