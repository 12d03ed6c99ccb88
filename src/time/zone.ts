// Convex sets of clock values, as difference-bound matrices (Dill 1989; Bengtsson and Yi 2004).

/** An upper bound on a difference: twice the number, plus one if it may be reached. A tighter bound is a lower number. */
export type Bound = number;

export const atMost = (value: number): Bound => 2 * value + 1;
export const below = (value: number): Bound => 2 * value;
export const limitOf = (bound: Bound): number => Math.floor(bound / 2);

const UNBOUNDED = Number.POSITIVE_INFINITY;
const NOT_POSITIVE = atMost(0);
const sum = (a: Bound, b: Bound): Bound => a + b - ((a | b) & 1);
/** What bounds `y - x` wherever `x - y` breaks this bound. */
const opposite = (bound: Bound): Bound => 1 - bound;

/** The clock that always shows 0. The others are numbered from 1. */
export const ZERO = 0;

/** Where a clock of a new zone takes its value from: a clock of the old one, plus a number. */
export type ClockSource = readonly [clock: number, offset: number];

const UNMOVED: ClockSource = [ZERO, 0];

/** Never empty, and every bound is as tight as the others allow, so equal sets are equal matrices. */
export class Zone {
  static readonly NO_CLOCKS = new Zone(1, [NOT_POSITIVE]);

  private sumOfBounds = Number.NaN;

  private constructor(
    /** The number of clocks, with `ZERO`. */
    readonly size: number,
    private readonly bounds: readonly Bound[],
  ) {}

  /** The sum of its finite bounds. */
  get extent(): number {
    if (Number.isNaN(this.sumOfBounds))
      this.sumOfBounds = this.bounds.reduce((total, bound) => (bound === UNBOUNDED ? total : total + bound), 0);
    return this.sumOfBounds;
  }

  /** On `x - y`. */
  bound(x: number, y: number): Bound {
    return this.bounds[x * this.size + y]!;
  }

  includes({ bounds }: Zone): boolean {
    for (let i = 0; i < bounds.length; i++) if (bounds[i]! > this.bounds[i]!) return false;
    return true;
  }

  hash(): number {
    let mixed = this.size;
    for (const bound of this.bounds) mixed = Math.imul(mixed ^ (mixed >>> 15) ^ bound, 0x9e3779b1);
    return mixed >> 2;
  }

  /** The part in which `x - y` keeps to a bound. */
  where(x: number, y: number, bound: Bound): Zone | undefined {
    const { size, bounds: old } = this;
    if (bound >= old[x * size + y]!) return this;
    if (sum(bound, old[y * size + x]!) < NOT_POSITIVE) return undefined;
    const bounds = old.slice();
    for (let from = 0; from < size; from++) {
      const toY = sum(old[from * size + x]!, bound);
      if (toY >= old[from * size + y]!) continue;
      for (let to = 0; to < size; to++)
        bounds[from * size + to] = Math.min(old[from * size + to]!, sum(toY, old[y * size + to]!));
    }
    return new Zone(size, bounds);
  }

  /** The part that lies in `other`, whose clocks from 1 on are `clocks` here. Any further ones of its own are free. */
  within(other: Zone, clocks?: readonly number[]): Zone | undefined {
    const own = (clock: number) => (clocks && clock !== ZERO ? clocks[clock - 1]! : clock);
    const size = clocks ? clocks.length + 1 : other.size;
    // Most zones that do not meet show it in one pair of bounds.
    for (let x = 0; x < size; x++)
      for (let y = 0; y < size; y++)
        if (sum(other.bound(x, y), this.bound(own(y), own(x))) < NOT_POSITIVE) return undefined;
    let part: Zone | undefined = this;
    for (let x = 0; x < size; x++) for (let y = 0; y < size; y++) part = part?.where(own(x), own(y), other.bound(x, y));
    return part;
  }

  /** What lies outside `other`, in pieces that do not overlap. */
  without(other: Zone): Zone[] {
    if (!this.within(other)) return [this];
    const pieces: Zone[] = [];
    let rest: Zone = this;
    for (let x = 0; x < this.size; x++) {
      for (let y = 0; y < this.size; y++) {
        const bound = other.bound(x, y);
        if (bound >= rest.bound(x, y)) continue;
        pieces.push(rest.where(y, x, opposite(bound))!);
        rest = rest.where(x, y, bound)!;
      }
    }
    return pieces;
  }

  /** Drops, renumbers and sets clocks, all at once. */
  rearranged(sources: readonly ClockSource[]): Zone {
    const size = sources.length + 1;
    const bounds = new Array<Bound>(size * size);
    for (let x = 0; x < size; x++) {
      const from = x === ZERO ? UNMOVED : sources[x - 1]!;
      for (let y = 0; y < size; y++) {
        const to = y === ZERO ? UNMOVED : sources[y - 1]!;
        bounds[x * size + y] = this.bound(from[0], to[0]) + 2 * (from[1] - to[1]);
      }
    }
    return new Zone(size, bounds);
  }

  /** With all that time leads to, until one of the first `count` clocks, which are not above 0, would pass it. */
  later(count: number): Zone {
    const { size } = this;
    const bounds = this.bounds.slice();
    for (let x = 1; x < size; x++) {
      let highest = UNBOUNDED;
      for (let y = 1; y <= count; y++) highest = Math.min(highest, bounds[x * size + y]!);
      bounds[x * size] = highest;
    }
    return new Zone(size, bounds);
  }

  /** With all that time leads here from. */
  earlier(): Zone {
    return new Zone(this.size, this.bounds.slice().fill(UNBOUNDED, 1, this.size));
  }

  /** With every lower value of one clock. */
  lowering(clock: number): Zone {
    const bounds = this.bounds.slice();
    for (let x = 0; x < this.size; x++) if (x !== clock) bounds[x * this.size + clock] = UNBOUNDED;
    return new Zone(this.size, bounds);
  }
}
