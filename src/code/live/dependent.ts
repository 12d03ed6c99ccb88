import { cached } from '../../automaton/lazy.js';
import { Unknown } from '../../automaton/unknown.js';

/** One unknown that a function read. */
export interface Reading {
  /** From the function's arguments (`event.card`, `context.user.role`, `params.n`, `input`), or `Date.now()`. */
  readonly path: string;
  /** The very object that the caller put in the arguments, or `CLOCK`, `CHANCE` or `OUTSIDE`. */
  readonly unknown: Unknown;
}

export const CLOCK = new Unknown('is the clock');
export const CHANCE = new Unknown('is random');
/** Code or state outside the machine that cannot be followed. */
export const OUTSIDE = new Unknown('is outside the machine');

/** An unknown that a function computed from others. Every unknown in an answer is one. */
export class Dependent extends Unknown {
  /** `readings` is never empty. */
  constructor(readonly readings: readonly Reading[]) {
    super(`comes from ${describe(readings[0]!)}`);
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
  if (typeof key === 'symbol') return parent;
  return /^[\p{L}_$][\p{L}\d_$]*$/u.test(String(key)) ? `${parent}.${key}` : `${parent}[${key}]`;
}

/** More would explain nothing further, and a sum over a long list would take quadratic time. */
const MOST_PATHS_INTO_ONE_UNKNOWN = 16;

/** The readings behind some unknowns, each once. The first stays first. */
export function readingsOf(dependents: readonly Dependent[]): readonly Reading[] {
  if (dependents.length === 1) return dependents[0]!.readings;
  const merged: Reading[] = [];
  const paths = new Map<Unknown, string[]>();
  for (const { readings } of dependents) {
    for (const reading of readings) {
      const known = cached(paths, reading.unknown, () => []);
      if (known.length >= MOST_PATHS_INTO_ONE_UNKNOWN || known.includes(reading.path)) continue;
      known.push(reading.path);
      merged.push(reading);
    }
  }
  return merged;
}
